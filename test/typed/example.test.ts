import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { open, serve } from "hopgate";
import { expect, onTestFinished, test } from "vitest";
import { extension } from "../../examples/tasks/extension.js";
import { JWT_SECRET, ROOT_PASSWORD } from "../../examples/tasks/settings.js";
import { STORES } from "../support/stores.js";

const FOLDER = "examples/tasks";
const read = (file: string) => readFileSync(`${FOLDER}/${file}`, "utf8");
const migrations = readdirSync(`${FOLDER}/migrations`).map((name) => ({ name, text: read(`migrations/${name}`) }));

test("the example application compiles, and keeps its two teams apart", { timeout: 180_000 }, async () => {
  const database = await open(await STORES[1].open());
  await database.migrate({ files: migrations });
  const options = { port: 0, rootPassword: ROOT_PASSWORD, jwt: { key: JWT_SECRET }, graphs: { work: extension } };
  const gateway = await serve(database, options);
  onTestFinished(() => gateway.close().then(() => database.close()));
  const run = async (program: string, ...args: string[]) => {
    const env = { ...process.env, ENDPOINT: `${gateway.url}/work` };
    const { stdout, stderr } = await promisify(execFile)(`../../node_modules/.bin/${program}`, args, {
      cwd: FOLDER,
      env,
    }).catch((error) => error);
    return stdout + stderr;
  };

  expect(await run("tsx", "codegen.ts")).toBe("");
  expect(await run("tsc", "--project", "../../test/typed/example.tsconfig.json")).toBe("");
  expect((await run("tsx", "main.ts")).trim().split("\n")).toEqual([
    "Bob sees: nothing",
    "Bob changes: nothing",
    "Ann sees: Test (TODO, nobody, waits for 0); Ship (TODO, Ann, waits for 1)",
    "Ann sees done: Test (DONE, Ann, waits for 0)",
  ]);
});

test("it has no cast, and the guide shows its migrations as they are", () => {
  const own = readdirSync(FOLDER).filter((name) => name.endsWith(".ts") && name !== "generated.ts");
  const code = own.flatMap((name) => read(name).split("\n")).filter((line) => !/^\s*(import|\/\/|\/\*)/.test(line));
  expect(code.filter((line) => /\b(as|any)\b/.test(line))).toEqual([]);
  for (const { text } of migrations) expect(readFileSync("docs/application.md", "utf8")).toContain(text);
});
