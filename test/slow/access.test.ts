import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { SignJWT } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { post } from "../gateway/client.js";
import { scratchFile } from "../support/scratch.js";

const HOPGATE = ["--import", "tsx", "src/interfaces/cli/main.ts"];
const PASSWORD = "root of it all";
const SECRET = "a secret that is shared with the tests";

test("the command line sets root's password, takes tokens and JWTs, and prints none of them", async () => {
  const flags = ["--port", "0", "--storage", "memory:", "--jwt-key", scratchFile("key", `${SECRET}\n`)];
  const env = { ...process.env, HOPGATE_ROOT_PASSWORD: PASSWORD };
  const server = spawn(process.execPath, [...HOPGATE, "serve", ...flags, "--token-lifetime", "600"], { env });
  onTestFinished(async () => void (await (server.kill() && once(server, "close"))));
  let output = "";
  for (const stream of [server.stdout, server.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  await vi.waitFor(() => expect(output).toMatch(/http:\S+graphql/), { timeout: 120_000 });
  const url = /http:\S+graphql/.exec(output)?.[0] ?? "";
  const hopgate = (...args: string[]) =>
    promisify(execFile)(process.execPath, [...HOPGATE, ...args, "--graph", "towns", "--url", url]);

  const login = `mutation { login(username: "root", password: "${PASSWORD}") { token expiresAt } }`;
  const { token, expiresAt } = (await post(url, { query: login })).data.login;
  expect(Date.parse(expiresAt)).toBeLessThanOrEqual(Date.now() + 600_000);
  const load = ["import", "--nodes", scratchFile("a.csv", "~id\nash\n")];
  await expect(hopgate(...load)).rejects.toThrow("Log in");
  await hopgate(...load, "--token", token);

  const text = `CREATE ROLE reader; GRANT ['READ'] ON * TO ROLE reader; CREATE USER ann PASSWORD '${PASSWORD}'`;
  await post(
    url,
    { query: `mutation { execute(text: "${text}") { warnings } }` },
    { authorization: `Bearer ${token}` },
  );
  const jwt = await new SignJWT({ sub: "ann", roles: ["reader"] })
    .setExpirationTime("1h")
    .setProtectedHeader({ alg: "HS256" })
    .sign(Buffer.from(SECRET));
  expect((await hopgate("export", "--token", jwt)).stdout).toContain('"ash"');
  for (const secret of [PASSWORD, SECRET, token, jwt]) expect(output).not.toContain(secret);
}, 600_000);
