import { printSchema } from "graphql";
import { type SchemaExtension, typedSchema } from "hopgate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { TRANSPORTS } from "../gateway/client.js";
import { openSite, type Site, take } from "./site.js";
import { WORK } from "./work.js";

const seen: string[] = [];
const extension: SchemaExtension<{ greeting: string }> = {
  typeDefs: `
    type Board { owner: User  tasks: [Task]! }
    extend type Task { label(upper: Boolean): String! }
    extend type Query { board: Board!  hello: String!  sneak: Boolean }
    extend type Mutation { close(_id: ID!): Task }
    extend type Subscription { greetings: String! }`,
  resolvers: {
    Task: { label: ({ _id, title }, { upper }) => `${_id}: ${upper ? title.toUpperCase() : title}` },
    Query: {
      hello: (_root, _args, { greeting, hopgate }) => `${greeting}, ${hopgate.user}`,
      board: () => ({ owner: { _id: "ann" }, tasks: [{ _id: "b" }, { _id: "none" }] }),
      sneak: (_root, _args, { hopgate }) => hopgate.execute("INSERT (:Note)"),
    },
    Mutation: {
      async close(_root, { _id }, { hopgate }) {
        const { rows } = await hopgate.execute("MATCH (t:Task {_id: $id}) SET t.points = 0 RETURN t._id", { id: _id });
        return rows[0] && { _id: rows[0][0] };
      },
    },
    Subscription: {
      greetings: {
        async *subscribe(_root, _args, { greeting }) {
          yield { greetings: greeting };
        },
      },
    },
  },
  context: ({ request }) => ({ greeting: request.headers.upgrade ? "Psst" : "Hello" }),
  plugins: [
    { onExecute: ({ args }) => void seen.push(args.operationName ?? args.document.definitions[0].name?.value) },
  ],
};

let site: Site;
beforeAll(async () => {
  const broken = { typeDefs: "extend type Gone { a: Int }" };
  site = await openSite("work", `${WORK}; CREATE GRAPH other ANY`, undefined, {
    graphs: { work: extension, other: broken },
  });
});
afterAll(() => site.close());

test("a program's fields mix with the generated ones", async () => {
  expect(
    await site.data("query Mine { hello board { owner { name } tasks { label(upper: true) assignedTo { name } } } }"),
  ).toEqual({
    hello: "Hello, root",
    board: { owner: { name: "Ann" }, tasks: [{ label: "b: BUILD", assignedTo: { name: "Ann" } }, null] },
  });
  expect(seen).toContain("Mine");
  expect((await site.data("{ _service { sdl } }"))._service.sdl).toMatch(
    /type Task .*@key\(fields: "_id"\)[^}]*label/s,
  );
  expect(await take(TRANSPORTS[0].connect(site.url).iterate({ query: "subscription { greetings }" }), 1)).toEqual([
    expect.stringMatching(/Psst|Hello/),
  ]);
});

test("its statements share the operation's transaction", async () => {
  await site.error('mutation { close(_id: "b") { points } insertUser(input: {}) { _id } }');
  expect(await site.data('{ TaskById(_id: "b") { points } }')).toEqual({ TaskById: { points: 5 } });
  expect(await site.data('mutation { close(_id: "b") { points } }')).toEqual({ close: { points: 0 } });
  expect(await site.error("{ sneak }")).toMatch(/^READ_ONLY/);
});

test("it gets the schema, which follows the graph", async () => {
  await site.execute("ALTER NODE Task ADD PROPERTY {due DATE}");
  expect(await site.data('{ TaskById(_id: "a") { due label } }')).toEqual({
    TaskById: { due: null, label: "a: Plan" },
  });
  expect(printSchema(await typedSchema(site.database, "work", extension))).toContain("label(upper: Boolean): String!");
  expect((await site.send("{ __typename }", {}, "other")).errors[0].message).toMatch(
    /do not fit the graph "other".*Gone/,
  );
});
