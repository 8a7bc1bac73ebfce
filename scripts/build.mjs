// Compiles into a fresh `dist/`, and adds what the compiler leaves out.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

const ASSETS = ["adapters/postgres/migrations"];

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
if (spawnSync("tsc", { stdio: "inherit", shell: true }).status !== 0) process.exit(1);
for (const asset of ASSETS) cpSync(asset, `dist/${asset}`, { recursive: true });
chmodSync("dist/src/interfaces/cli/main.js", 0o755);
