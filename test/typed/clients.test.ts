import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { relayStylePagination } from "@apollo/client/utilities";
import { codegen } from "@graphql-codegen/core";
import * as typescript from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import { buildSchema, parse, validateSchema } from "graphql";
import { auditServer } from "graphql-http";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { createDemoOnFirstStart } from "../../src/interfaces/cli/demo.js";
import { schemaCommand } from "../../src/interfaces/cli/schema.js";
import { scratchFile } from "../support/scratch.js";
import { LIBRARY, openSite, type Site } from "./site.js";

const run = promisify(execFile);

let site: Site;
beforeAll(async () => {
  site = await openSite("library", "");
  await createDemoOnFirstStart(site.database, new AbortController().signal);
  await site.database.execute({ text: `${LIBRARY}; ALTER GRAPH library ADD NODE {\`电影*\` ({views INT64})}` });
});
afterAll(() => site.close());

/** What `hopgate schema` prints. */
async function printed(...args: string[]): Promise<string> {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  try {
    await schemaCommand().parseAsync(args, { from: "user" });
    return log.mock.calls[0][0];
  } finally {
    log.mockRestore();
  }
}

test.each(["/graphql", "/graphql/library"])("%s passes every MUST of the graphql-http audit", async (path) => {
  const results = await auditServer({ url: new URL(path, site.url).href });
  const musts = results.filter(({ name }) => name.startsWith("MUST"));
  expect(musts.length).toBeGreaterThan(10);
  expect(musts.filter(({ status }) => status !== "ok")).toEqual([]);
});

test("Apollo Client pages a connection, and a mutation updates its cache", async () => {
  const typePolicies = { Query: { fields: { book: relayStylePagination() } }, Book: { keyFields: ["_id"] } };
  const client = new ApolloClient({
    link: new HttpLink({ uri: site.url }),
    cache: new InMemoryCache({ typePolicies }),
  });
  const query = gql`query ($after: String) {
    book(first: 3, after: $after, orderBy: {title: ASC}) { edges { cursor node { _id year } } pageInfo { endCursor } }
  }`;
  const { data } = await client.query({ query });
  await client.query({ query, variables: { after: data.book.pageInfo.endCursor }, fetchPolicy: "network-only" });
  await client.mutate({ mutation: gql`mutation { updateBook(_id: "tides", set: {year: 1}) { _id year } }` });
  expect(client.readQuery({ query }).book.edges.map(({ node }) => node.year)).toEqual([2001, 2001, 2015, 1]);
});

test("the types that GraphQL Code Generator makes of the served schema compile", async () => {
  const document = parse(`
    query Shelf($where: BookWhereInput) {
      book(where: $where) { nodes { title wroteIn { edges { share node { ... on Author { name } } } } } }
    }
    mutation Add($input: [BookInsertInput!]!) { insertBookMany(input: $input) { count } }
    subscription Ranks { page_rank { rank node { _id } } }`);
  const generated = await codegen({
    filename: "types.ts",
    schema: parse(await printed("--graph", "library", "--url", site.gateway.url)),
    documents: [{ document }],
    config: { scalars: { BigInt: "number | string" } },
    plugins: [{ typescript: {} }, { operations: {} }],
    pluginMap: { typescript, operations },
  });
  const use = `
    export const variables: ShelfQueryVariables = { where: { year: { gt: 1 } } };
    export const share = (data: ShelfQuery): number | null | undefined => data.book.nodes[0].wroteIn.edges[0].share;
    // @ts-expect-error A year is a number.
    export const wrong: AddMutationVariables = { input: [{ year: "1" }] };`;
  const file = scratchFile("types.ts", generated + use);
  const flags = ["--noEmit", "--strict", "--ignoreConfig", "--lib", "es2023"];
  expect(await run("node_modules/.bin/tsc", [...flags, file]).catch((error) => error)).toEqual({
    stdout: "",
    stderr: "",
  });
});

test("hopgate schema also reads storage, and says what is wrong", async () => {
  vi.spyOn(console, "error").mockImplementation(() => {});
  expect(validateSchema(buildSchema(await printed("--graph", "default", "--storage", "memory:")))).toEqual([]);
  await expect(printed("--graph", "none", "--url", site.gateway.url)).rejects.toMatchObject({ code: "UNKNOWN_NAME" });
});

test("the example client runs", async () => {
  const { stdout } = await run(process.execPath, ["examples/client/main.js", `${site.gateway.url}/demo`]);
  const lines = stdout.trim().split("\n");
  expect(lines.filter((line) => line.endsWith("crossings"))).toHaveLength(5);
  expect(lines).toContain("Quickest: Bramwick > Cinder Cove > Eel Point > Dunmere");
  expect(lines.filter((line) => line.startsWith("Rank of"))).toHaveLength(3);
  expect(lines.slice(-2)).toEqual(["INSERTED Newhaven", "DELETED Newhaven"]);
});
