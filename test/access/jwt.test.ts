import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type JwtOptions, type OpenOptions, serve } from "hopgate";
import { exportJWK, exportSPKI, generateKeyPair, type JWTPayload, SignJWT, UnsecuredJWT } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { gatewayOn, openForTest, ROOT_PASSWORD } from "./gateway.js";

const READ = "MATCH (n) RETURN count(*)";
const provider = await generateKeyPair("ES256");
const stranger = await generateKeyPair("ES256");
const pem = await exportSPKI(provider.publicKey);
const CLAIMS = {
  sub: "root",
  iss: "https://id.example",
  aud: "hopgate",
  exp: Date.now() / 1000 + 3600,
  roles: ["reader"],
};

const sign = (claims: JWTPayload, key: Parameters<SignJWT["sign"]>[0] = provider.privateKey, alg = "ES256") =>
  new SignJWT({ ...CLAIMS, ...claims }).setProtectedHeader({ alg }).sign(key);

async function gatewayWith(jwt: JwtOptions, options?: OpenOptions) {
  const database = await openForTest("memory:", options);
  await database.execute({ text: 'CREATE ROLE reader; GRANT ["READ"] ON * TO ROLE reader' });
  return { database, ...(await gatewayOn(database, { rootPassword: ROOT_PASSWORD, jwt })) };
}

test("a JWT has the policies that its claim names, and no more", async () => {
  const { outcome, send, database } = await gatewayWith({ key: pem, issuer: CLAIMS.iss, audience: CLAIMS.aud });
  const token = await sign({});
  expect([await outcome(READ, token), await outcome("SHOW USER", token)]).toEqual(["done", "FORBIDDEN"]);
  expect((await send("{ viewer { username } }", token)).data.viewer.username).toBe("jwt:root");
  expect(await outcome(READ, await sign({ roles: "other reader" }))).toBe("done");
  expect(await outcome(READ, await sign({ roles: undefined }))).toBe("FORBIDDEN");

  const refused = await Promise.all([
    sign({ exp: 1 }),
    sign({ exp: undefined }),
    sign({ sub: undefined }),
    sign({ iss: "https://other.example" }),
    sign({ aud: "another" }),
    sign({}, stranger.privateKey),
    sign({}, Buffer.from(pem), "HS256"),
    new UnsecuredJWT(CLAIMS).encode(),
    "nonsense",
  ]);
  for (const each of refused) expect(await outcome(READ, each)).toBe("UNAUTHENTICATED");

  await database.execute({ text: "DROP ROLE reader" });
  expect(await outcome(READ, token)).toBe("FORBIDDEN");
});

test("the clocks may differ a little", async () => {
  const now = Date.now() / 1000;
  vi.useFakeTimers({ toFake: ["Date"], now: now * 1000 });
  onTestFinished(() => void vi.useRealTimers());
  const tokens = await Promise.all(
    [{ nbf: now + 20 }, { exp: now - 20 }, { nbf: now + 40 }, { exp: now - 40 }].map((claims) => sign(claims)),
  );
  const outcomesWith = async (clockToleranceMs?: number) => {
    const { outcome } = await gatewayWith({ key: pem, clockToleranceMs });
    return Promise.all(tokens.map((token) => outcome(READ, token)));
  };
  expect(await outcomesWith()).toEqual(["done", "done", "UNAUTHENTICATED", "UNAUTHENTICATED"]);
  expect(await outcomesWith(0)).toEqual(Array(4).fill("UNAUTHENTICATED"));
});

/** A provider's address for one test, during which the date moves only when it is told to. */
async function startProvider(...keys: CryptoKey[]) {
  vi.useFakeTimers({ toFake: ["Date"] });
  const state = { keys, isUp: true, fetches: 0 };
  const server = createServer(async (_request, response) => {
    state.fetches++;
    const body = JSON.stringify({ keys: await Promise.all(state.keys.map((key) => exportJWK(key))) });
    response.writeHead(state.isUp ? 200 : 503).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    vi.useRealTimers();
  });
  const jwksUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/keys`;
  return { state, jwt: { jwksUrl, audience: CLAIMS.aud } };
}

const skip = (seconds: number) => vi.setSystemTime(Date.now() + 1000 * seconds);

test("a token with no kid is tried with each of the provider's keys, and the claim may be nested", async () => {
  const third = await generateKeyPair("ES256");
  const { state, jwt } = await startProvider(third.publicKey, provider.publicKey);
  const { outcome } = await gatewayWith({ ...jwt, policiesClaim: "realm.roles" });
  const claims = { realm: { roles: ["reader"] } };
  expect(await outcome(READ, await sign(claims))).toBe("done");
  expect(await outcome(READ, await sign({}))).toBe("FORBIDDEN");
  expect(await outcome(READ, await sign({ ...claims, exp: 1 }))).toBe("UNAUTHENTICATED");
  expect(await outcome(READ, await sign(claims, stranger.privateKey))).toBe("UNAUTHENTICATED");
  expect(state.fetches).toBe(1);

  state.keys.push(stranger.publicKey);
  skip(31);
  expect(await outcome(READ, await sign(claims, stranger.privateKey))).toBe("done");
});

test("while the provider is down no good token is called bad, the log says so, and it is seldom asked", async () => {
  const { state, jwt } = await startProvider(provider.publicKey);
  const logger = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const { outcome } = await gatewayWith(jwt, { logger, slowStatementMs: Infinity });
  const outcomeOfNew = async (key?: CryptoKey) => outcome(READ, await sign({}, key));
  state.isUp = false;
  expect([await outcomeOfNew(), await outcomeOfNew(), await outcome(READ, "nonsense")]).toEqual([
    "BUSY",
    "BUSY",
    "UNAUTHENTICATED",
  ]);
  expect(state.fetches).toBe(1);
  expect(logger.error.mock.calls).toMatchObject([[{ url: jwt.jwksUrl }, "identity provider's keys unavailable"]]);

  state.isUp = true;
  skip(6);
  expect(await outcomeOfNew()).toBe("done");
  expect(logger.warn).toHaveBeenCalledOnce();

  state.isUp = false;
  skip(1200);
  expect([await outcomeOfNew(), await outcomeOfNew(stranger.privateKey)]).toEqual(["done", "BUSY"]);
  expect(state.fetches).toBe(3);
});

// Each is refused at the start, so no URL here is ever fetched.
test.each([
  [{ key: pem }, "root has no password"],
  [{ issuer: "a" }, "either a key or a JWKS URL"],
  [{ key: "short" }, "at least 32 bytes"],
  [{ key: pem.slice(0, 80) }, "not a valid public key"],
  [{ jwksUrl: "ftp://localhost/keys", audience: "a" }, "https://"],
  [{ jwksUrl: "https://localhost/keys" }, "needs an audience"],
])("the gateway does not start with %j", async (jwt, message) => {
  await expect(serve(await openForTest("memory:"), { port: 0, jwt })).rejects.toThrow(message);
});
