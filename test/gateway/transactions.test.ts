import { type Database, open, type RunningGateway, serve } from "hopgate";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { STORES } from "../support/stores.js";
import { post } from "./client.js";

const READ = "MATCH (c:Counter) RETURN c.n";
const WRITE = "MATCH (c:Counter) SET c.n = $n";
const SETUP = `CREATE GRAPH work { NODE Counter ({n INT32 CHECK (n >= 0)}), NODE Tag ({word STRING, uses INT32}), EDGE near ()-[]->() };
  USE work; INSERT (:Counter {_id: 'c', n: 0}); CREATE USER ann PASSWORD 'ann has a password'; GRANT ['READ', 'UPDATE'] ON work TO ann`;

function clientOf({ url }: RunningGateway, headers = {}) {
  const send = async (query: string, variables = {}) => {
    const { data, errors } = await post(url, { query, variables }, headers);
    if (errors) throw { message: errors[0].message, ...errors[0].extensions };
    return data.result;
  };
  return {
    send,
    begin: (readOnly = false) => send(`mutation { result: begin(graph: "work", readOnly: ${readOnly}) }`),
    end: (how: string, id: string) => send(`mutation { result: ${how}(transaction: "${id}") }`),
    async execute(id: string, text: string, params = {}) {
      const query = `mutation ($text: String!, $id: ID, $params: JSON) {
        result: execute(text: $text, transaction: $id, params: $params) { tables { rows } } }`;
      return (await send(query, { text, id, params })).tables[0]?.rows;
    },
  };
}

describe.each(STORES.slice(0, 2))("on $name", (store) => {
  let database: Database;
  let gateway: RunningGateway;
  let client: ReturnType<typeof clientOf>;
  const rows = async (text: string) => (await database.execute({ graph: "work", text })).tables[0]?.rows;
  beforeAll(async () => {
    database = await open(await store.open(), { transactionIdleMs: 600_000, transactionTimeoutMs: 600_000 });
    await database.execute({ text: SETUP });
    gateway = await serve(database, { port: 0 });
    client = clientOf(gateway);
  });
  beforeEach(() => rows("MATCH (c:Counter) SET c.n = 0"));
  afterAll(async () => {
    await gateway.close();
    await database.close();
  });

  test.each([
    ["commit", 1],
    ["rollback", 0],
  ])("others see nothing until the end, and after %s they see %i", async (how, n) => {
    const id = await client.begin();
    await client.execute(id, WRITE, { n: 1 });
    expect([await client.execute(id, READ), await rows(READ)]).toEqual([[[1]], [[0]]]);
    expect(await rows("SHOW TRANSACTION")).toHaveLength(1);
    expect(await client.end(how, id)).toBe(true);
    expect(await rows(READ)).toEqual([[n]]);
    expect(await client.end("rollback", id)).toBe(false);
    await expect(client.execute(id, READ)).rejects.toMatchObject({
      message: expect.stringMatching(/committed|rolled back/),
    });
  });

  test("a violation names its constraint and property, and rolls the transaction back", async () => {
    const id = await client.begin();
    await client.execute(id, WRITE, { n: 5 });
    const violation = { code: "CONSTRAINT_VIOLATION", constraint: "check_Counter_n", schema: "Counter", property: "n" };
    await expect(client.execute(id, WRITE, { n: -1 })).rejects.toMatchObject(violation);
    await expect(client.end("commit", id)).rejects.toMatchObject({ message: expect.stringContaining("rolled back") });
    expect(await rows(READ)).toEqual([[0]]);
  });

  test("clients that read, write and begin again after a conflict lose no increment", async () => {
    const increment = async (): Promise<unknown> => {
      const id = await client.begin();
      try {
        await client.execute(id, WRITE, { n: (await client.execute(id, READ))[0][0] + 1 });
        return await client.end("commit", id);
      } catch (error) {
        expect(error).toMatchObject({ code: "CONFLICT" });
        return increment();
      }
    };
    await Promise.all(Array.from({ length: 5 }, increment));
    expect(await rows(READ)).toEqual([[5]]);
  });

  test("the library waits for a place and runs the work again, so it loses no increment", async () => {
    const increment = () =>
      database.transaction({ graph: "work" }, async (tx) => {
        const n = Number((await tx.execute({ text: READ })).tables[0]?.rows[0]?.[0]) + 1;
        await tx.execute({ text: WRITE, params: { n } });
        return n;
      });
    const results = await Promise.all(Array.from({ length: 20 }, increment));
    expect([new Set(results).size, await rows(READ)]).toEqual([20, [[20]]]);
  });

  test("the library commits nothing of work that throws, or that swallows a failure", async () => {
    const attempt = (rest) =>
      database.transaction({ graph: "work" }, async (tx) => {
        await tx.execute({ text: WRITE, params: { n: 1 } });
        await rest(tx);
      });
    await expect(attempt(() => Promise.reject(new Error("mine")))).rejects.toThrow("mine");
    await expect(attempt((tx) => tx.execute({ text: "RETURN 1 / 0" }).catch(() => {}))).rejects.toThrow("rolled back");
    await expect(attempt((tx) => tx.execute({ text: "ALTER NODE Tag ADD PROPERTY {x INT32}" }))).rejects.toThrow(
      "first request",
    );
    await expect(attempt((tx) => tx.execute({ text: READ, graph: "default" }))).rejects.toThrow(
      'is on the graph "work"',
    );
    expect(await rows(READ)).toEqual([[0]]);
  });

  test("a read-only transaction keeps its snapshot, and holds up no writer", async () => {
    const id = await client.begin(true);
    await client.execute(id, READ);
    await rows("MATCH (c:Counter) SET c.n = 9");
    expect(await client.execute(id, READ)).toEqual([[0]]);
    await expect(client.execute(id, WRITE, { n: 1 })).rejects.toMatchObject({ code: "READ_ONLY" });
  });

  test("there is room for few, and each belongs to its user while their rights stand", async () => {
    const { token } = await client.send(
      'mutation { result: login(username: "ann", password: "ann has a password") { token } }',
    );
    const ann = clientOf(gateway, { authorization: `Bearer ${token}` });
    const ids = await Promise.all(Array.from({ length: 6 }, () => client.begin(true)));
    await expect(client.begin()).rejects.toMatchObject({ code: "BUSY" });
    await expect(ann.execute(ids[0], READ)).rejects.toMatchObject({ code: "UNKNOWN_NAME" });
    await expect(ann.end("rollback", ids[0])).rejects.toMatchObject({ code: "UNKNOWN_NAME" });
    const hers = await ann.begin(true);
    await ann.execute(hers, READ);
    await database.execute({ text: "REVOKE ['READ'] ON work FROM ann" });
    await expect(ann.execute(hers, READ)).rejects.toMatchObject({
      message: expect.stringContaining("rights have changed"),
    });
    for (const id of ids) expect(await client.end("commit", id)).toBe(true);
  });

  test("racing merges make one element", async () => {
    const merge = (word: number) =>
      rows(`MERGE (t:Tag {word: 'w${word}'}) ON INSERT SET t.uses = 1 ON MATCH SET t.uses = t.uses + 1
        MERGE (u:Tag {_id: 'hub'}) MERGE (t)-[:near]->(u)`);
    await Promise.all(Array.from({ length: 16 }, (_, index) => merge(index % 2)));
    expect(await rows("MATCH (t:Tag)-[:near]->() RETURN t.word, t.uses ORDER BY t.word")).toEqual([
      ["w0", 8],
      ["w1", 8],
    ]);
  });

  test("one that stays idle is rolled back, and lets the next writer in", async () => {
    const hasty = await open(await store.open(), { transactionIdleMs: 50 });
    onTestFinished(() => hasty.close());
    await hasty.execute({ text: SETUP });
    const abandoned = hasty.transaction({ graph: "work" }, async (tx) => {
      await tx.execute({ text: WRITE, params: { n: 1 } });
      await hasty.execute({ graph: "work", text: "MATCH (c:Counter) SET c.n = c.n + 10" });
    });
    await expect(abandoned).rejects.toMatchObject({
      code: "TIMEOUT",
      message: expect.stringContaining("--transaction-idle"),
    });
    expect((await hasty.query({ graph: "work", text: READ })).tables[0]?.rows).toEqual([[10]]);
  });
});
