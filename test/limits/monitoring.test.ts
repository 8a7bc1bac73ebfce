import { Command } from "commander";
import { type OpenOptions, open, type ServeOptions, serve } from "hopgate";
import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { limitOptions, limitsFromFlags } from "../../src/interfaces/cli/limit-options.js";
import { bearer, gatewayOn, openForTest } from "../access/gateway.js";

async function start(options: OpenOptions, serveOptions: ServeOptions = {}) {
  const lines: Record<string, unknown>[] = [];
  const logger = pino({ level: "info" }, { write: (line) => lines.push(JSON.parse(line)) });
  const database = await open("memory:", { logger, ...options });
  const gateway = await serve(database, { port: 0, ...serveOptions });
  onTestFinished(() => gateway.close().finally(() => database.close()));
  return { database, lines, scrape: () => fetch(new URL("/metrics", gateway.url)) };
}

test("a slow statement is logged, with no password and no parameter", async () => {
  const { database, lines } = await start({ slowStatementMs: 0 });
  await database.execute({
    text: "RETURN $card; CREATE USER ann WITH PASSWORD 'open sesame'",
    params: { card: "private" },
  });
  expect(lines).toMatchObject([{ msg: "slow statement", user: "root", graph: "default", code: "OK" }]);
  expect(lines[0]?.text).toContain("RETURN $card");
  expect(JSON.stringify(lines)).not.toMatch(/sesame|private/);
});

test("other requests are counted, and not logged", async () => {
  const { database, lines, scrape } = await start({ slowStatementMs: 60_000 });
  for (const text of ["RETURN 1", "RETURN 2", "RETURN 1 / 0", "RETURN"]) await database.query({ text }).catch(() => {});
  expect((await (await scrape()).text()).split("\n")).toEqual(
    expect.arrayContaining([
      'hopgate_requests_total{code="OK"} 2',
      'hopgate_requests_total{code="ARITHMETIC_ERROR"} 1',
      'hopgate_requests_total{code="SYNTAX_ERROR"} 1',
      'hopgate_request_duration_seconds_count{access="read"} 3',
      "hopgate_requests_running 0",
      expect.stringMatching(/^process_resident_memory_bytes \d+/),
    ]),
  );
  expect(lines).toEqual([]);
});

test.each([
  [false, 401],
  [true, 200],
])("with publicMetrics %s, a stranger gets %i", async (publicMetrics, status) => {
  const { scrape } = await start({}, { rootPassword: "a long secret", publicMetrics });
  expect((await scrape()).status).toBe(status);
});

test("of the users who are logged in, only those with STAT get the metrics", async () => {
  const database = await openForTest("memory:");
  await database.execute({ text: "CREATE USER ann WITH PASSWORD 'open sesame'" });
  const { url, login } = await gatewayOn(database, {});
  const headers = bearer(await login("ann", "open sesame"));
  const status = async () => (await fetch(new URL("/metrics", url), { headers })).status;
  expect(await status()).toBe(403);
  await database.execute({ text: 'GRANT ["STAT"] TO ann' });
  expect(await status()).toBe(200);
});

test("flags give limits in the units of the options", () => {
  const parse = (...flags: string[]) => {
    const command = new Command().exitOverride().configureOutput({ writeErr: () => {} });
    for (const option of limitOptions()) command.addOption(option);
    return limitsFromFlags(command.parse(flags, { from: "user" }).opts());
  };
  expect(parse("--timeout", "0.5", "--max-memory", "2", "--max-running-per-user", "3")).toEqual({
    timeoutMs: 500,
    maxMemoryBytes: 2 * 2 ** 20,
    maxRunningPerUser: 3,
  });
  expect(() => parse("--max-rows", "1.5")).toThrow("whole number");
});
