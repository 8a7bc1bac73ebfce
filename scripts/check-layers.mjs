// Checks the direction of imports, those of types too: a layer of `src/` imports only from the layers before it, the
// folders of one layer form no cycle, and an adapter imports only `hopgate/adapter`. The engine's `services` stay in it.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

const LAYERS = ["model", "storage", "query", "algorithms", "database", "interfaces"];
const ENTRY_POINTS = ["index", "library", "adapter", "algorithm", "testing"].map((name) => `src/${name}.ts`);
const IMPORT = /(?:\bfrom |\bimport[ (])"(\.\.?\/[^"]+|hopgate[^"]*)"/g;

function* importsUnder(root) {
  for (const name of readdirSync(root, { recursive: true })) {
    const file = posix.join(root, name.replaceAll("\\", "/"));
    if (!/\.tsx?$/.test(file) || file.includes("/generated/")) continue;
    for (const [, specifier] of readFileSync(file, "utf8").matchAll(IMPORT)) {
      yield { file, target: specifier.startsWith(".") ? posix.join(posix.dirname(file), specifier) : specifier };
    }
  }
}

const layerOf = (path) => (path.startsWith("src/") ? LAYERS.indexOf(path.split("/")[1]) : -1);
const folderOf = (path) =>
  path
    .split("/")
    .slice(0, 3)
    .join("/")
    .replace(/\.[jt]sx?$/, "");

/** A list of imports that leads from `folder` back to a folder of `trail`, if there is one. */
function cycleFrom(folder, importsOf, trail, cleared) {
  const start = trail.findIndex(({ file }) => folderOf(file) === folder);
  if (start >= 0) return trail.slice(start);
  if (cleared.has(folder)) return undefined;
  for (const [next, example] of importsOf.get(folder) ?? []) {
    const cycle = cycleFrom(next, importsOf, [...trail, example], cleared);
    if (cycle) return cycle;
  }
  cleared.add(folder);
  return undefined;
}

function* faultsOfSource() {
  const importsOf = new Map();
  for (const { file, target } of importsUnder("src")) {
    if (ENTRY_POINTS.includes(file) || /^(adapters|grammar)\//.test(target)) continue;
    if (layerOf(file) < 0) yield `${file} is in none of the layers ${LAYERS.join(", ")}.`;
    else if (layerOf(target) < 0 || layerOf(target) > layerOf(file)) yield `${file} imports upwards: ${target}`;
    else if (layerOf(target) === layerOf(file) && folderOf(target) !== folderOf(file)) {
      importsOf.set(
        folderOf(file),
        (importsOf.get(folderOf(file)) ?? new Map()).set(folderOf(target), { file, target }),
      );
    }
  }
  const cleared = new Set();
  for (const folder of importsOf.keys()) {
    const cycle = cycleFrom(folder, importsOf, [], cleared);
    if (!cycle) continue;
    yield ["Folders form a cycle:", ...cycle.map(({ file, target }) => `${file} imports ${target}`)].join("\n  ");
    return;
  }
}

function* faultsOfServices() {
  for (const file of new Set([...importsUnder("src")].map((each) => each.file))) {
    if (
      file.startsWith("src/database/engine/") ||
      !/\.services\b|engine\/services\.js/.test(readFileSync(file, "utf8"))
    )
      continue;
    yield `${file} reaches into the engine's services. Take the part that it needs from the Database.`;
  }
}

function* faultsOfAdapters() {
  for (const { file, target } of importsUnder("adapters")) {
    if (target !== "hopgate/adapter" && !target.startsWith("adapters/"))
      yield `${file} imports ${target}, past hopgate/adapter.`;
  }
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
for (const fault of [...faultsOfSource(), ...faultsOfServices(), ...faultsOfAdapters()]) {
  console.error(fault);
  process.exitCode = 1;
}
