// Runs the conformance and fault cases of a checkout's `../shared` against a new gateway on each storage URL that is given.
// `sqlite:FILE` is the example adapter, and `snapshot:URL` runs every read on the snapshot.
// Arguments without a colon pick cases, as the runner's own filters do.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const HOPGATE = "dist/src/interfaces/cli/main.js";
const AIR_ROUTES = "../shared/data/air-routes";

const node = (...args) => spawnSync(process.execPath, args, { stdio: "inherit" }).status === 0;

async function urlOf(gateway) {
  for await (const line of createInterface({ input: gateway.stdout })) {
    const [url] = /http\S+\/graphql/.exec(line) ?? [];
    if (url) return url;
  }
  throw new Error("The gateway did not start.");
}

function flagsFor(storage) {
  if (storage.startsWith("snapshot:")) return ["--snapshot", "always", ...flagsFor(storage.slice("snapshot:".length))];
  if (!storage.startsWith("sqlite:")) return ["--storage", storage];
  if (!node("scripts/build-sqlite-example.mjs")) throw new Error("The SQLite adapter could not be built.");
  return ["--adapter", "./examples/sqlite-adapter/dist/index.js", "--storage", storage.slice("sqlite:".length)];
}

/** The fault cases have no folders to pick from, so they are left out when filters are given. */
function passes(url, filters) {
  const run = (...args) => node("../shared/conformance/run.mjs", "--url", url, ...args);
  const conforms = run("--skip", "test/conformance-skip.json", ...filters);
  return (filters.length > 0 || run("--cases", "../shared/faults/cases")) && conforms;
}

async function passesOn(storage, filters) {
  console.log(`On ${storage}`);
  const stdio = ["ignore", "pipe", "inherit"];
  const gateway = spawn(process.execPath, [HOPGATE, "serve", "--port", "0", ...flagsFor(storage)], { stdio });
  const exited = once(gateway, "exit");
  try {
    const url = await urlOf(gateway);
    const files = ["--nodes", `${AIR_ROUTES}/nodes.csv`, "--edges", `${AIR_ROUTES}/edges.csv`];
    return node(HOPGATE, "import", "--url", url, "--graph", "air", ...files) && passes(url, filters);
  } finally {
    gateway.kill();
    await exited;
  }
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const given = process.argv.slice(2);
const filters = given.filter((argument) => !argument.includes(":"));
const storages = given.filter((argument) => argument.includes(":"));
const scratch = mkdtempSync(join(tmpdir(), "hopgate-conformance-"));
// Under root, Postgres runs as another user, who must be able to pass through.
chmodSync(scratch, 0o711);
try {
  const all = [
    "memory:",
    `embedded:${join(scratch, "store")}`,
    `sqlite:${join(scratch, "store.db")}`,
    `snapshot:embedded:${join(scratch, "warm")}`,
  ];
  for (const storage of storages.length > 0 ? storages : all) {
    if (!(await passesOn(storage, filters))) process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
