import { once } from "node:events";
import { get } from "node:http";
import { serve } from "hopgate";
import { afterEach, describe, expect, test, vi } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { openPostgres } from "../../adapters/postgres/index.js";
import { transact } from "../../src/storage/adapter/transact.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { bearer, codeOf, gatewayOn, openForTest, ROOT_PASSWORD } from "./gateway.js";

const ANN = 'CREATE USER ann WITH PASSWORD "open sesame"; GRANT ["READ"] ON * TO ann';
const READ = "MATCH (n) RETURN count(*)";

afterEach(() => void vi.useRealTimers());

async function statusWith(url: string, headers: Record<string, string>) {
  const [response] = await once(get(`${url}?query={__typename}`, { headers }), "response");
  response.resume();
  return response.statusCode;
}

test("root's first password shuts out callers with no token, and lifts the rule on hosts", async () => {
  const database = await openForTest("memory:");
  const { url, outcome, login, send } = await gatewayOn(database, {});
  expect(await outcome(READ)).toBe("done");
  expect(await outcome(READ, "hg_unknown")).toBe("UNAUTHENTICATED");
  expect(await statusWith(url, { host: "db.example" })).toBe(403);
  await expect(serve(database, { port: 0, host: "0.0.0.0" })).rejects.toThrow("only listens on loopback");

  expect(await outcome(`ALTER USER root SET PASSWORD "${ROOT_PASSWORD}"`)).toBe("done");
  expect(await outcome(READ)).toBe("UNAUTHENTICATED");
  expect(await statusWith(url, { host: "db.example" })).toBe(200);
  expect(await statusWith(url, { host: "db.example", origin: "https://other.example" })).toBe(403);

  // A later start does not replace it.
  await gatewayOn(database, { rootPassword: "another one" });
  const viewer = await send("{ viewer { username } }", await login("root", ROOT_PASSWORD));
  expect(viewer.data).toEqual({ viewer: { username: "root" } });
  expect((await fetch(new URL("/health", url))).status).toBe(200);
  const file = await fetch(new URL("/jobs/1/files/a", url), { headers: bearer("hg_unknown") });
  expect([file.status, file.headers.get("www-authenticate")]).toEqual([401, "Bearer"]);
});

test("a revoke, a logout, a new password and a drop hold at once on another gateway", async () => {
  const namespace = freshNamespace();
  const openShared = async () => openForTest(await openPostgres(postgresUrl(), { namespace }));
  const admin = await openShared();
  await admin.execute({ text: ANN });
  const [here, there] = [await gatewayOn(admin), await gatewayOn(await openShared())];
  const [first, second] = await Promise.all([here.login("ann", "open sesame"), here.login("ann", "open sesame")]);
  // Several runs, so that the plan is cached and takes the quickest way.
  const outcomes = async (token: string) => [
    ...new Set([await there.outcome(READ, token), await there.outcome(READ, token), await there.outcome(READ, token)]),
  ];
  expect(await outcomes(first)).toEqual(["done"]);

  await admin.execute({ text: "REVOKE * ON * FROM ann" });
  expect(await outcomes(first)).toEqual(["FORBIDDEN"]);
  await admin.execute({ text: 'GRANT ["READ"] ON * TO ann' });
  expect(await outcomes(first)).toEqual(["done"]);

  expect((await here.send("mutation { logout }", first)).data).toEqual({ logout: true });
  expect([await outcomes(first), await outcomes(second)]).toEqual([["UNAUTHENTICATED"], ["done"]]);

  expect(await here.outcome('ALTER USER ann SET PASSWORD "shut sesame"', second)).toBe("done");
  expect(await outcomes(second)).toEqual(["UNAUTHENTICATED"]);

  const third = await there.login("ann", "shut sesame");
  expect(await outcomes(third)).toEqual(["done"]);
  await admin.execute({ text: 'DROP USER ann; CREATE USER ann; GRANT ["READ"] ON * TO ann' });
  expect(await outcomes(third)).toEqual(["UNAUTHENTICATED"]);
});

test("a token expires or is given up everywhere, and the store holds neither it nor the password", async () => {
  const adapter = openMemory();
  const database = await openForTest(adapter);
  await database.execute({ text: ANN });
  const { tryLogin, login, outcome, send } = await gatewayOn(database, { tokenLifetimeMs: 60_000 });
  vi.useFakeTimers({ toFake: ["Date"] });
  const { token, expiresAt } = (await tryLogin("ann", "open sesame")).data.login;
  expect(Date.parse(expiresAt)).toBe(Date.now() + 60_000);

  const { signal } = new AbortController();
  const stored = await transact(adapter, { access: "read" }, signal, async (transaction) =>
    JSON.stringify([transaction.catalog, await transaction.readDocuments("tokens", "", signal)]),
  );
  expect(stored).toMatch(/scrypt\$.*tokenHash/);
  for (const secret of [token.slice(3), "sesame"]) expect(stored).not.toContain(secret);

  vi.advanceTimersByTime(59_000);
  expect(await outcome(READ, token)).toBe("done");
  const [second, third] = await Promise.all([login("ann", "open sesame"), login("ann", "open sesame")]);
  vi.advanceTimersByTime(1000);
  expect([await outcome(READ, token), await outcome(READ, third)]).toEqual(["UNAUTHENTICATED", "done"]);
  await send("mutation { logout(everywhere: true) }", second);
  expect(await outcome(READ, third)).toBe("UNAUTHENTICATED");
});

test("guesses that are sent together are cut off, for that user only and for a minute", async () => {
  const database = await openForTest("memory:");
  await database.execute({ text: ANN });
  const { tryLogin } = await gatewayOn(database, {});
  vi.useFakeTimers({ toFake: ["Date"] });
  const guesses = await Promise.all(Array.from({ length: 30 }, (_, guess) => tryLogin("ann", `guess ${guess}`)));
  const tried = guesses.filter((response) => codeOf(response) === "UNAUTHENTICATED");
  expect(tried.length).toBeOneOf([5, 6]);
  expect(codeOf(await tryLogin("ann", "open sesame"))).toBe("LIMIT_EXCEEDED");
  expect((await tryLogin("nobody", "open sesame")).errors[0].message).toBe(tried[0].errors[0].message);
  vi.advanceTimersByTime(61_000);
  expect(codeOf(await tryLogin("ann", "open sesame"))).toBe("done");
});

test("setting a password takes all that its user holds", async () => {
  const database = await openForTest("memory:");
  await database.execute({
    text: 'CREATE USER boss; GRANT ["TOP"] TO boss; CREATE USER desk; GRANT ["ALTER_USER"] TO desk',
  });
  const reset = { text: 'ALTER USER boss SET PASSWORD "mine now"', principal: { kind: "user", name: "desk" } } as const;
  await expect(database.execute(reset)).rejects.toThrow('set the password of "boss", who has the system privilege TOP');
});

describe("a password is never repeated", () => {
  test.each([
    "CREATE USER bob WITH PASSWORD hunter22",
    "CREATE USER bob 'hunter22'",
    "CREATE USER bob WITH PASSWORD 'x' 'hunter22'",
    "create /* who */ user bob with\npassword `hunter22`",
    "CREATE ROLE bob WITH PASSWORD 'hunter22'",
    "ALTER USER bob SET PASSWORD 22222222",
    'create().user("bob", hunter22)',
    'create().user("bob" "hunter22")',
    'create().user("bob", "hunter22" - 1)',
    'create().user("bob", ["hunter22"])',
    'create()\n  .user("bob", hunter22())',
    'alter().user("root").set({password: toInteger("hunter22") / "hunter22"})',
    'alter().user("root").set("hunter22")',
  ])("by the error of %s", async (text) => {
    const database = await openForTest("memory:");
    const error = await database.execute({ text }).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: expect.any(String), message: expect.not.stringMatching(/hunter|222/) });
  });

  test("by processes and jobs", async () => {
    const database = await openForTest("memory:");
    const text = 'CREATE USER IF NOT EXISTS root PASSWORD "hunter22"; COMPACT GRAPH `default`; TOP';
    const { tables, job } = await database.execute({ text });
    expect([tables[0]?.rows[0]?.[1], job?.query]).toEqual(["CREATE USER …", "CREATE USER …"]);
  });

  test.each([
    ['mutation { login(username: "a", password: 22222222) { token } }', {}],
    ['mutation { login(username: "a" "hunter22") { token } }', {}],
    ['mutation ($p: String!) { login(username: "a", password: $p) { token } }', { p: ["hunter22"] }],
    ["mutation { execute(\"CREATE USER bob PASSWORD 'hunter22'\") { warnings } }", {}],
  ])("by GraphQL's error for %s", async (query, variables) => {
    const { send } = await gatewayOn(await openForTest("memory:"), {});
    const { errors } = await send(query, undefined, variables);
    expect(JSON.stringify(errors)).not.toMatch(/hunter|222/);
  });
});

test("a caller who has not logged in cannot have a large document parsed", async () => {
  const { send, login } = await gatewayOn(await openForTest("memory:"));
  const large = `{ query(text: "RETURN 1", params: {list: [${Array(6000).fill(1)}]}) { warnings } } }`;
  expect(codeOf(await send(large))).toBe("UNAUTHENTICATED");
  expect(codeOf(await send(large, await login("root", ROOT_PASSWORD)))).toBe("GRAPHQL_PARSE_FAILED");
});
