import { buildClientSchema, getIntrospectionQuery, validateSchema } from "graphql";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { openPostgres } from "../../adapters/postgres/index.js";
import { RESERVED_TYPE_NAMES } from "../../src/interfaces/graphql/typed/model/model.js";
import { TRANSPORTS } from "../gateway/client.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { openSite, type Site } from "./site.js";

let site: Site;
beforeAll(async () => {
  site = await openSite("odd", "CREATE GRAPH odd; CREATE GRAPH loose ANY");
});
afterAll(() => site.close());

async function servedSchema(graph?: string) {
  const { data, errors } = await site.send(getIntrospectionQuery(), undefined, graph);
  expect(errors).toBeUndefined();
  const schema = buildClientSchema(data);
  expect(validateSchema(schema)).toEqual([]);
  return schema;
}

const fieldsOf = (schema, type: string) => Object.keys(schema.getType(type).getFields());
const addNode = (name: string, properties = "") =>
  site.execute(`ALTER GRAPH odd ADD NODE {\`${name}\` (${properties && `{${properties}}`})}`);
const addEdge = (name: string, properties = "") =>
  site.execute(`ALTER GRAPH odd ADD EDGE {\`${name}\` ()-[${properties && `{${properties}}`}]->()}`);

test("each new schema gets its documented names, and renames no other", async () => {
  const expected = [
    ["user", "user", "User"],
    ["User", "User", "User_"],
    ["movie*", "movie_2A", "Movie_2A"],
    ["movie_2A", "movie_2A_", "Movie_2A_"],
    ["电影", "_7535_5F71", "_7535_5F71"],
    ["2020", "_2020", "_2020"],
    ["query", "query", "Query_"],
    ["Node", "Node", "Node_"],
    ["string", "string", "String_"],
    ["userConnection", "userConnection", "UserConnection_"],
    ["userById", "userById_", "UserById"],
    ["job", "job", "Job"],
    ["constructor", "constructor", "Constructor"],
  ];
  for (const [name] of expected) await addNode(name);
  await addEdge("user");
  await addNode("userEdge");
  for (const [name, field, type] of [...expected, ["userEdge", "userEdge_", "UserEdge_"]]) {
    await site.data(`mutation { insert${type}(input: {}) { _id } }`);
    const data = await site.data(`{ ${field} { nodes { __typename _schema userOut { totalCount } } } }`);
    expect(data[field].nodes).toEqual([{ __typename: type, _schema: name, userOut: { totalCount: 0 } }]);
  }
  expect(fieldsOf(await servedSchema(), "UserEdge")).toContain("_from");
});

test("properties keep clear of the fields beside them", async () => {
  await addNode("guest", "checkIn STRING, `first name` STRING, `not` INT32, `constructor` STRING, `toString` STRING");
  await addEdge("check", "`node` STRING, `cursor` STRING");
  await site.data(
    `mutation ($guest: GuestInsertInput!) {
      insertGuest(input: $guest) { _id }
      insertCheckEdge(input: {_from: "g", _to: "g", node_: "n", cursor_: "c"}) { _uuid }
    }`,
    { guest: { _id: "g", checkIn: "noon", first_20name: "Gus", not_: 1, toString: "s" } },
  );
  const { guest } = await site.data(`{ guest(where: {not_: {eq: 1}, not: {checkIn: {isNull: true}}}) { nodes {
    _values constructor checkIn_(where: {node_: {eq: "n"}}) { edges { cursor_ node { _id } } }
  } } }`);
  expect(guest.nodes).toEqual([
    {
      _values: { checkIn: "noon", "first name": "Gus", not: 1, constructor: null, toString: "s" },
      constructor: null,
      checkIn_: { edges: [{ cursor_: "c", node: { _id: "g" } }] },
    },
  ]);
});

test("a new property takes the name of an edge field, on its own schema alone", async () => {
  await addEdge("log");
  await addNode("host");
  await site.execute("ALTER NODE host ADD PROPERTY {logIn STRING}");
  const schema = await servedSchema();
  const logFields = (type: string) => fieldsOf(schema, type).filter((name) => /^log[IO]/.test(name));
  expect(logFields("Host")).toEqual(["logIn", "logOut", "logIn_"]);
  expect(logFields("Default")).toEqual(["logOut", "logIn"]);
});

test("every type that is not a schema's or an algorithm's has a reserved name", async () => {
  await site.execute(`CREATE GRAPH wide { NODE zed ({
    a UINT32, b DECIMAL, c DATE, d POINT, e POINT3D, f BLOB, g RECORD, h LIST<POINT>, i TIMESTAMP, j BOOL
  }) }`);
  for (const graph of ["wide", "loose"]) {
    const names = Object.keys((await servedSchema(graph)).getTypeMap());
    expect(names.filter((name) => !/^(_|Zed|Default)/.test(name) && !RESERVED_TYPE_NAMES.includes(name))).toEqual([]);
  }
});

test("every algorithm is a subscription", async () => {
  const algorithms = site.database.services.analytics.library.all().map(({ name }) => name);
  expect(fieldsOf(await servedSchema("loose"), "Subscription")).toEqual(expect.arrayContaining(algorithms));
});

test("a WebSocket that is open follows a change of schema", async () => {
  const client = TRANSPORTS[1].connect(site.url);
  const held = client.iterate({ query: "subscription { defaultChanges { type } }" });
  const ask = async (query: string) => (await client.iterate({ query }).next()).value;
  await ask("{ _nodes { totalCount } }");
  await addNode("late", "x INT32");
  expect(await ask("{ late { nodes { x } } }")).toEqual({ data: { late: { nodes: [] } } });
  await held.return?.();
});

test("a gateway follows a change of schema that another makes", async () => {
  const namespace = freshNamespace();
  const sites: Site[] = [];
  for (const setup of ["CREATE GRAPH shared", ""]) {
    const each = await openSite("shared", setup, await openPostgres(postgresUrl(), { namespace }));
    onTestFinished(() => each.close());
    sites.push(each);
  }
  expect(await sites[1].error("{ late { totalCount } }")).toMatch(/^GRAPHQL_VALIDATION_FAILED/);
  await sites[0].execute("ALTER GRAPH shared ADD NODE {late ()}");
  expect(await sites[1].data("{ late { totalCount } }")).toEqual({ late: { totalCount: 0 } });
});
