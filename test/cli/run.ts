import { spawn } from "node:child_process";
import { once } from "node:events";

/** Starts the command from its sources. */
export function hopgate(...args: string[]) {
  const child = spawn(process.execPath, ["--import", "tsx", "src/interfaces/cli/main.ts", ...args]);
  const run = { child, output: "", status: once(child, "close").then(([status]) => status) };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      run.output += text;
    });
  }
  return run;
}
