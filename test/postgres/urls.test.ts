import { expect, it } from "vitest";
import { startRelay } from "./relay.js";
import { newSite, urlWith } from "./site.js";

it.each([
  "gssencmode=disable&keepalives=1&keepalives_idle=30&keepalives_interval=5&keepalives_count=3&target_session_attrs=any",
  "pgbouncer=true&schema=public&connection_limit=2&pool_timeout=10",
  "client_encoding=LATIN1&ApplicationName=mine&currentSchema=app&sslmode=prefer&work_mem=8MB",
])("takes the parameters of other clients: %s", async (parameters) => {
  const { run } = await newSite().openDatabase(parameters);
  expect(
    await run(
      "CREATE GRAPH words ANY; USE words; INSERT (:Word {text: 'żółć'}); MATCH (w) RETURN size(w.text), w.text",
    ),
  ).toEqual([[4, "żółć"]]);
});

it.each([
  ["no_such_thing=1", /refuses one of its parameters.*no_such_thing/],
  ["work_mem=much", /refuses one of its parameters.*work_mem/],
  ["gssencmode=require", /does not support the parameter gssencmode=require/],
  ["sslcrl=revoked.pem", /does not support the parameter sslcrl/],
  ["sslmode=requir", /sslmode must be one of/],
  ["sslrootcert=no-such-file.pem", /no-such-file.pem/],
  ["max=0", /max must be a whole number/],
  ["connect_timeout=soon", /connect_timeout must be a number/],
])("names what is wrong with %s", async (parameters, words) => {
  const refusal = { code: "INVALID_VALUE", message: expect.stringMatching(words) };
  await expect(newSite().open({}, urlWith(parameters))).rejects.toMatchObject(refusal);
});

it("says that a server has no TLS", async () => {
  const site = newSite();
  const [{ ssl }] = await site.raw("SHOW ssl");
  const { user, password, port, database } = (await startRelay()).target;
  const opened = site.open({}, `postgres://${user}:${password}@127.0.0.1:${port}/${database}?sslmode=require`);
  if (ssl === "on") await opened;
  else
    await expect(opened).rejects.toMatchObject({
      code: "STORAGE_UNAVAILABLE",
      message: expect.stringMatching(/does not offer/),
    });
});
