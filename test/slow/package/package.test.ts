/** Installs the package in the two ways that people do, and uses it far from the checkout. */
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  chownSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { scratchDirectory } from "../../support/scratch.js";

const IS_ROOT = process.getuid?.() === 0;
const TIMEOUT = { timeout: 30 * 60_000 };
const FLAGS = ["--no-audit", "--no-fund", "--prefer-offline"];
/** Without what npm sets for the script that runs this test, which names the checkout as the project. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_config_(local_)?prefix|HOPGATE_|NODE_PATH)/.test(name)),
);

async function run(cwd: string, [command, ...args]: string[], user = {}) {
  const options = { cwd, env, maxBuffer: 2 ** 26, ...user };
  const done = await promisify(execFile)(command, args, options).catch((error) =>
    expect.fail(error.message + error.stdout),
  );
  return done.stdout;
}

/** A repository with the checkout's files as they are now, and nothing installed or built. */
async function freshRepository() {
  const repository = scratchDirectory();
  const listed = await run(".", ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of listed.split("\0").filter((each) => existsSync(each))) cpSync(file, join(repository, file));
  await run(repository, ["git", "init"]);
  await run(repository, ["git", "add", "."]);
  await run(repository, ["git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-m", "All"]);
  return repository;
}

async function projectWith(...installed: string[]) {
  const project = join(scratchDirectory(), "project");
  cpSync("test/slow/package/consumer", project, { recursive: true });
  chmodSync(project, 0o700);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  await run(project, ["npm", "install", "@types/node@20", ...installed, ...FLAGS]);
  return project;
}

/** The first start on the embedded Postgres, with the console, a statement, and an algorithm on a worker. */
async function checkCommand(project: string, cwd: string, user = {}) {
  const hopgate = join(project, "node_modules/.bin/hopgate");
  const gateway = spawn(hopgate, ["serve", "--port", "0"], { cwd, env, stdio: ["ignore", "pipe", "inherit"], ...user });
  const exited = once(gateway, "exit");
  try {
    const [line] = await Promise.race([once(createInterface({ input: gateway.stdout }), "line"), exited]);
    const [url] = /http\S+/.exec(line) ?? expect.fail("The gateway did not start.");
    for (const path of ["/", "/assets/console.js", "/assets/graphiql.js", "/assets/licenses.txt"]) {
      expect((await fetch(new URL(path, url))).status, path).toBe(200);
    }
    const query = [hopgate, "query", "--graph", "demo", "--format", "csv"];
    const minutes = "MATCH (:Port {name: 'Alder Quay'})-[f:Ferry]->({name: 'Bramwick'}) RETURN f.minutes";
    expect(await run(cwd, [...query, minutes], user)).toBe("f.minutes\n25\n");
    const degrees = "algo(degree).params({limit: 1}).stream() as d return d";
    expect(await run(cwd, [...query, "--url", url, degrees], user)).toMatch(/^.*degree.*\n.+\n$/);
  } finally {
    gateway.kill();
    await exited;
    // Under root, the data of a private directory is kept elsewhere.
    const location = join(cwd, ".hopgate/location");
    if (existsSync(location)) rmSync(readFileSync(location, "utf8").trim(), { recursive: true });
  }
  expect(await exited).toEqual([0, null]);
}

async function checkInstall(project: string) {
  const files = readdirSync(join(project, "node_modules/hopgate"), { recursive: true });
  expect(files).toEqual(expect.arrayContaining(["LICENSE", "NOTICE", "schema.graphql"]));
  expect(files.filter((file) => /^(dist\/)?(test|bench|examples|scripts)\b|\.test\./.test(file))).toEqual([]);
  const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  // These hold only types, and other dependencies bring them.
  const tools = Object.keys(devDependencies).filter((name) => !/^@(types|graphql-typed-document-node)\//.test(name));
  expect(tools.filter((name) => existsSync(join(project, "node_modules", name)))).toEqual([]);

  await run(project, [resolve("node_modules/.bin/tsc")]);
  expect(await run(project, [process.execPath, "program.js"])).toBe("[[1]]\nUNSUPPORTED\n");
  if (IS_ROOT) await checkAsNobody(project);
  await checkCommand(project, project);
}

/** An ordinary user, who can read the install and not write to it. */
async function checkAsNobody(project: string) {
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" })));
  const home = join(dirname(project), "home");
  mkdirSync(home, { mode: 0o700 });
  chownSync(home, uid, gid);
  chmodSync(project, 0o755);
  await checkCommand(project, home, { uid, gid });
  chmodSync(project, 0o700);
}

test("the tarball works, with no install script run", TIMEOUT, async () => {
  const repository = await freshRepository();
  const [{ filename }] = JSON.parse(await run(repository, ["npm", "pack", "--json", ...FLAGS]));
  await checkInstall(await projectWith(join(repository, filename), "--ignore-scripts", "--engine-strict"));
});

test("an install from git works", TIMEOUT, async () => {
  await checkInstall(await projectWith(`git+${pathToFileURL(await freshRepository())}`));
});

test("the lock file names no registry", () => {
  expect(readFileSync("package-lock.json", "utf8")).not.toContain('"resolved"');
});
