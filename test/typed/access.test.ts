import { type OperationDefinitionNode, parse } from "graphql";
import { createClient } from "graphql-sse";
import { expect, test } from "vitest";
import { openPostgres } from "../../adapters/postgres/index.js";
import type { Context } from "../../src/interfaces/graphql/context.js";
import { ANY, GraphModel } from "../../src/interfaces/graphql/typed/model/model.js";
import { ChangeFeed } from "../../src/interfaces/graphql/typed/run/changes.js";
import { readVisibleGraph } from "../../src/interfaces/graphql/typed/visible-graph.js";
import { bearer, codeOf, gatewayOn, openForTest } from "../access/gateway.js";
import { post, resultsOf } from "../gateway/client.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { LIBRARY, take } from "./site.js";

const DENY_BORN = 'GRANT ["READ"] ON library TO ann; GRANT ["DENY"] ON NODE author (born) TO ann';

async function siteWith(grants: string, storage: Parameters<typeof openForTest>[0] = "memory:") {
  const database = await openForTest(storage);
  await database.execute({ text: `${LIBRARY}; CREATE USER ann WITH PASSWORD 'a long password'; ${grants}` });
  const gateway = await gatewayOn(database);
  const [url, headers] = [`${gateway.url}/library`, bearer(await gateway.login("ann", "a long password"))];
  return {
    database,
    url,
    asRoot: (text: string) => database.execute({ text, graph: "library" }),
    send: (query: string) => post(url, { query }, headers),
    subscribe: (query: string) => createClient({ url, headers, retryAttempts: 0 }).iterate({ query }),
  };
}

test("a denied property is in no field, value or change", async () => {
  const site = await siteWith(
    'GRANT ["READ", "UPSERT"] ON library TO ann; GRANT ["DENY"] ON NODE author (born) TO ann',
  );
  expect(codeOf(await post(site.url, { query: "{ __typename }" }))).toBe("UNAUTHENTICATED");
  expect(codeOf(await site.send("{ author { nodes { born } } }"))).toBe("GRAPHQL_VALIDATION_FAILED");
  const { data } = await site.send('{ _changeCursor _node(_id: "ada") { _values } }');
  expect(data._node._values).toEqual({ name: "Ada" });
  const upserted = await site.send('mutation { upsertAuthor(input: {_id: "ada", name: "A"}) { _values } }');
  expect(upserted.data.upsertAuthor._values).toEqual({ name: "A" });
  expect(codeOf(await site.send('mutation { deleteAuthor(_id: "cy") { _id } }'))).toBe("FORBIDDEN");

  await site.asRoot("MATCH (a {_id: 'bo'}) SET a.born = 1; MATCH (a {_id: 'cy'}) SET a.born = 1, a.name = 'C'");
  const changes = site.subscribe(
    `subscription { authorChanges(after: "${data._changeCursor}") { after { _values } } }`,
  );
  expect(await take(changes, 2)).toEqual([
    { after: { _values: { name: "A" } } },
    { after: { _values: { name: "C" } } },
  ]);
});

test("a subscription ends when its user loses READ", async () => {
  const site = await siteWith('GRANT ["READ"] ON library TO ann');
  const { _changeCursor } = (await site.send("{ _changeCursor }")).data;
  const changes = site.subscribe(`subscription { _changes(after: "${_changeCursor}") { type } }`);
  await site.asRoot("INSERT (:book)");
  await changes.next();
  await site.asRoot('REVOKE ["READ"] ON library FROM ann; INSERT (:book)');
  expect(await resultsOf(changes)).toMatchObject([{ errors: [{ extensions: { code: "FORBIDDEN" } }] }]);
  expect((await site.send("{ __typename }")).status).toBe(403);
});

test("a denied property keeps its name, so the fields beside it are the same for every user", async () => {
  const site = await siteWith(`ALTER NODE author ADD PROPERTY {wroteOut STRING};
    GRANT ["READ"] ON library TO ann; GRANT ["DENY"] ON NODE author (wroteOut) TO ann`);
  const { data } = await site.send('{ authorById(_id: "ada") { wroteOut_ { totalCount } } }');
  expect(data.authorById).toEqual({ wroteOut_: { totalCount: 2 } });
});

test.each([
  ["memory", async () => "memory:"],
  ["Postgres", () => openPostgres(postgresUrl(), { namespace: freshNamespace() })],
])("on %s, a replay does not show a denied property under a name that it had", async (_name, storage) => {
  const site = await siteWith(DENY_BORN, await storage());
  const { _changeCursor } = (await site.send("{ _changeCursor }")).data;
  // The change of schema lies beyond the first page of the log.
  await site.asRoot(`FOR year IN range(1, 600) INSERT (:author {born: year});
    ALTER NODE author PROPERTY born RENAME TO birth; ALTER NODE author ADD PROPERTY {born INT32};
    INSERT (:author {born: 7, birth: 8})`);
  const changes = site.subscribe(
    `subscription { authorChanges(after: "${_changeCursor}") { reason after { _values } } }`,
  );
  expect(await take(changes, 2)).toEqual([
    { reason: "SCHEMA", after: null },
    { reason: null, after: { _values: { name: null, born: 7 } } },
  ]);
});

test("changes that were read but not yet sent follow a change of rights", async () => {
  const { database, asRoot } = await siteWith('GRANT ["READ"] ON library TO ann');
  const { signal } = new AbortController();
  const context = { database, signal, principal: { kind: "user", name: "ann" } } as Context;
  const graph = new GraphModel((await readVisibleGraph(database, "library", undefined, signal)).definition);
  const [operation] = parse("subscription { _changes { type } }").definitions as OperationDefinitionNode[];
  const feed = await new ChangeFeed(graph, [{ model: ANY.node, where: null }], context, operation).open(undefined);
  const next = async () => Object.fromEntries((await feed.next()).value.after.element.record.properties);
  await asRoot("FOR name IN ['a', 'b', 'c'] INSERT (:author {name: name, born: 1})");
  expect(await next()).toEqual({ name: "a", born: 1n });
  await asRoot(DENY_BORN);
  expect(await next()).toEqual({ name: "b" });
  await asRoot('REVOKE ["READ"] ON library FROM ann');
  await expect(next()).rejects.toMatchObject({ code: "FORBIDDEN" });
});

test("without READ, no stored element is reached from a write or an algorithm", async () => {
  const site = await siteWith('GRANT ["INSERT", "ALGO"] ON library TO ann');
  const insert = (fields: string) =>
    site.send(`mutation { insertWroteEdge(input: {_from: "cy", _to: "maps"}) { ${fields} } }`);
  expect(codeOf(await insert("share"))).toBe("done");
  expect(codeOf(await insert("node { _values }"))).toBe("FORBIDDEN");
  expect(codeOf(await site.send("{ book { totalCount } }"))).toBe("FORBIDDEN");
  const [ranks] = await resultsOf(site.subscribe("subscription { degree(limit: 1) { node { _values } } }"));
  expect(ranks).toMatchObject({ data: { degree: [{ node: null }] }, errors: [{ extensions: { code: "FORBIDDEN" } }] });
});
