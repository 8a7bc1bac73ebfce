// Readies a checkout for `npm start`, `npm test` and packing: installs the dependencies if any is missing or at another
// version than the lock file's, and with `--build` compiles the sources if they have changed since the last build.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const BUILD_INPUTS = ["src", "adapters", "grammar", "scripts", "package-lock.json", "tsconfig.json"];
const GENERATED = join("src", "query", "language", "generated");

const readJson = (file) => JSON.parse(readFileSync(join(root, file), "utf8"));

// The npm that runs this script hands its own flags down, as in `npm install --global` or `npm pack --dry-run`.
const OWN_FLAGS = ["--global=false", "--dry-run=false", "--json=false"];

/** Standard output is left to the command that was asked for, such as `npm pack --json`. */
function npm(...args) {
  try {
    const stdio = ["inherit", process.stderr, "inherit"];
    execFileSync("npm", [...args, ...OWN_FLAGS], { cwd: root, stdio, shell: process.platform === "win32" });
  } catch {
    process.exit(1);
  }
}

function isInstalled() {
  const { packages } = readJson("package-lock.json");
  const { dependencies, devDependencies } = packages[""];
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(join(root, manifest)) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  });
}

function filesUnder(path) {
  if (path === GENERATED) return [];
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path)).flatMap((name) => filesUnder(join(path, name)));
}

function buildIfStale() {
  const digest = createHash("sha256");
  for (const file of BUILD_INPUTS.flatMap(filesUnder)) digest.update(file).update(readFileSync(join(root, file)));
  const fingerprint = digest.digest("hex");
  const stamp = join(root, "dist", "sources.sha256");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint) return;
  console.error("Building Hopgate…");
  npm("run", "--silent", "build");
  writeFileSync(stamp, fingerprint);
}

if (!isInstalled()) {
  console.error("Installing dependencies…");
  npm("ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
}
if (process.argv.includes("--build")) buildIfStale();
