import { buildClientSchema, getIntrospectionQuery, getNamedType, isLeafType, isObjectType } from "graphql";
import { type Database, type RunningGateway, serve } from "hopgate";
import { SignJWT } from "jose";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { post } from "../gateway/client.js";
import { OPEN_FIELDS, STATEMENT_FIELDS, TYPED_FIELDS } from "./field-table.js";
import { bearer, codeOf, ROOT_PASSWORD } from "./gateway.js";
import { addPolicies, openSite, PRIVILEGES } from "./site.js";

const SECRET = "a secret that is shared with the tests";

let database: Database;
let gateway: RunningGateway;
let cursor: string;

const tokenFor = (roles: readonly string[]) =>
  new SignJWT({ sub: "tester", roles })
    .setExpirationTime("1h")
    .setProtectedHeader({ alg: "HS256" })
    .sign(Buffer.from(SECRET));

beforeAll(async () => {
  database = await openSite();
  await addPolicies(database);
  const key =
    "MATCH ()-[e]->() DELETE e; ALTER EDGE road ADD PROPERTY {code STRING}; ALTER EDGE * ADD CONSTRAINT EDGE KEY ON code";
  await database.execute({ text: key, graph: "site" });
  gateway = await serve(database, { port: 0, rootPassword: ROOT_PASSWORD, jwt: { key: SECRET } });
  cursor = (await post(`${gateway.url}/site`, { query: "{ _changeCursor }" }, bearer(await tokenFor(["READ"])))).data
    ._changeCursor;
  await database.execute({ text: 'INSERT (:town)-[:road {code: "n"}]->(:town)', graph: "site" });
});
afterAll(async () => {
  await gateway.close();
  await database.close();
});

/** The code of the first result, which is all that is read of a subscription. */
async function outcome(path: string, query: string, roles?: readonly string[]) {
  const response = await fetch(gateway.url + path, {
    method: "POST",
    headers: {
      "content-type": "application/json",
      accept: "text/event-stream",
      ...bearer(roles && (await tokenFor(roles))),
    },
    body: JSON.stringify({ query, variables: { cursor } }),
  });
  let text = "";
  for await (const chunk of response.body ?? []) {
    text += Buffer.from(chunk).toString();
    if (/^data: .*\n/m.test(text)) break;
  }
  return codeOf(JSON.parse(/\{.*\}/.exec(text)?.[0] ?? text));
}

/** The root fields, and those of elements that lead on to others. */
async function fieldsOf(path: string) {
  const { data } = await post(gateway.url + path, { query: getIntrospectionQuery() }, bearer(await tokenFor(["READ"])));
  const schema = buildClientSchema(data);
  const algorithms = database.services.analytics.library.all().map(({ name }) => name);
  const standIn = (name: string) =>
    algorithms.includes(name.replace(/_sizes$/, ""))
      ? "degree"
      : name
          .replace(/default(?=Edge|Out|In)/, "road")
          .replace(/DefaultEdge/, "RoadEdge")
          .replace(/default|spare/, "town")
          .replace(/Default|Spare/, "Town");
  const names = ["Query", "Mutation", "Subscription", "Town", "RoadEdge"].flatMap((owner, position) => {
    const type = schema.getType(owner);
    const fields = Object.values(isObjectType(type) ? type.getFields() : {});
    const guarded = fields.filter((field) => position < 3 || !isLeafType(getNamedType(field.type)));
    return guarded.map(({ name }) => `${owner}.${standIn(name)}`);
  });
  return [...new Set(names)].filter((name) => !OPEN_FIELDS.includes(name));
}

describe.each([
  { path: "", fields: STATEMENT_FIELDS },
  { path: "/site", fields: TYPED_FIELDS },
])("/graphql$path", ({ path, fields }) => {
  test("the table has every field", async () => {
    expect(Object.keys(fields).sort()).toEqual((await fieldsOf(path)).sort());
  });

  const entries = Object.entries(fields).map(([field, [query, ...needs]]) => ({ field, query, needs }));
  test.each(entries)("$field needs $needs", async ({ field, query, needs }) => {
    // SHOW_SCHEMA only opens the endpoint, as several other privileges do.
    for (const missing of needs.filter((need) => need !== "SHOW_SCHEMA")) {
      const others = PRIVILEGES.filter((privilege) => privilege !== missing);
      expect(await outcome(path, query, others), `without ${missing}`).toBe("FORBIDDEN");
    }
    expect(await outcome(path, query)).toBe("UNAUTHENTICATED");
    // These are admitted, and then find no such transaction.
    const isEnding = /^Mutation.(commit|rollback)$/.test(field);
    expect(await outcome(path, query, needs)).toBe(isEnding ? "UNKNOWN_NAME" : "done");
  });
});

test("the catalog shows only what the user has to do with", async () => {
  const query = "{ graphs { name nodeSchemas { name } indexes { name } projections { name } jobs { id } } }";
  const graphsFor = async (roles: string[]) =>
    (await post(gateway.url, { query }, bearer(await tokenFor(roles)))).data.graphs;
  const bare = { nodeSchemas: [], indexes: [], projections: [], jobs: [] };
  expect(await graphsFor([])).toEqual([]);
  expect(await graphsFor(["SHOW_GRAPH"])).toEqual(["default", "loose", "site"].map((name) => ({ name, ...bare })));
  expect((await graphsFor(["READ", "SHOW_FULLTEXT", "SHOW_PROJECT"]))[1]).toEqual({
    name: "site",
    nodeSchemas: [{ name: "default" }, { name: "town" }, { name: "spare" }],
    indexes: [{ name: "words" }],
    projections: [{ name: "flat" }],
    jobs: [],
  });
});
