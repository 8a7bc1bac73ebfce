import { beforeAll, expect, test } from "vitest";
import { consoleSite } from "./browser.js";

const PASSWORD = "tide tables 1788";
const site = consoleSite({ rootPassword: PASSWORD });

beforeAll(() => site.execute(`CREATE USER ann PASSWORD "ann's own password"; GRANT ["READ", "ALGO"] ON demo TO ann`));

async function loggedIn(path?: string) {
  const app = await site.visit(path);
  await app.logIn("root", PASSWORD);
  return app;
}

test("logs in, runs each language, draws the result, expands a node and watches a stream", async () => {
  const app = await site.visit("/");
  const { page } = app;
  await app.logIn("root", "not the password");
  await page.getByRole("alert").waitFor();
  await app.logIn("root", PASSWORD);
  expect(await page.getByRole("combobox", { name: "Graph" }).inputValue()).toBe("demo");

  await app.run("MATCH (p:Port) WHERE p.population > 12000 RETURN p.name, p.population ORDER BY p.name");
  expect(await app.rows()).toEqual([
    ["Alder Quay", "18200"],
    ["Osterwick", "12800"],
  ]);

  // This result has no properties, so the captions show that they were looked up.
  await app.run('n({name == "Gull Rock"}).re({@LocatedOn}).n() as p return p');
  expect(await app.captions()).toEqual(["Gull Rock", "Tolla"]);
  expect(new Set((await app.drawing()).nodes.map(({ colour }) => colour)).size).toBe(2);

  await app.clickNode("Gull Rock");
  expect(await page.getByRole("complementary", { name: "Properties" }).innerText()).toMatch(/population\s+120/);
  await app.button("Expand neighbours").click();
  await expect.poll(() => app.captions()).toEqual(["Fennhaven", "Gull Rock", "Holm End", "Sandpiper", "Tolla"]);
  await app.clickNode("Fennhaven", 2);
  await expect.poll(() => app.captions()).toContain("Marram");

  // There are far too many of these paths for the stream to end by itself.
  await app.write("MATCH (a:Port)-[]-{1,40}(b:Port) FILTER rand() < 0.1 RETURN a.name, b.name");
  await app.button("Stream").click();
  const status = page.locator(".run-status");
  const rowsSoFar = async () => Number(/([\d,]+) rows/.exec(await status.innerText())?.[1].replace(",", "") ?? 0);
  await expect.poll(rowsSoFar).toBeGreaterThan(0);
  const first = await rowsSoFar();
  await expect.poll(rowsSoFar).toBeGreaterThan(first);
  expect(await status.innerText()).toContain("Streaming");
  await page.keyboard.press("Escape");
  await status.getByText("Cancelled").waitFor();
  expect(await app.rows()).toHaveLength(100);
  await expect.poll(async () => JSON.stringify(await site.database.query({ text: "TOP" }))).not.toContain("rand()");
}, 180_000);

test("a user without STOP_JOB watches and stops their own job, and downloads a file", async () => {
  const app = await site.visit();
  await app.logIn("ann", "ann's own password");
  await app.button("Parameters").click();
  await app.page.getByLabel("Do not wait for jobs").check();
  await app.run(`algo(node2vec).params({walk_length: 50, walk_num: 10, window_size: 5, loop_num: 10000000,
    dimension: 64, learning_rate: 0.02, min_learning_rate: 0.001}).write({file: {filename: "vectors"}})`);
  await app.page.getByRole("link", { name: "jobs" }).click();
  const job = app.page.getByRole("article");
  await job.getByRole("progressbar").waitFor();
  await app.button("Stop").click();
  await job.getByText("stopped", { exact: true }).waitFor();

  await app.page.getByRole("link", { name: "query" }).click();
  await app.button(/A job that writes a file/).click();
  expect(String(await app.download("degrees.csv"))).toContain("gull,4");
});

test("a password is never stored, and a reader has a history and a schema of its own", async () => {
  const app = await loggedIn();
  const { page } = app;
  await app.run("RETURN 'by root'");
  await app.run(`create().user("reader", "harbour dues 42");
    grant().user("reader").params({graph_privileges: {demo: ["READ"]}})`);
  await app.result.getByRole("heading", { name: "Done" }).waitFor();
  expect(await app.stored()).toContain("by root");
  expect(await app.stored()).not.toMatch(/harbour dues|tide tables/);

  await app.button("Log out").click();
  await app.logIn("reader", "harbour dues 42");
  await app.choose("History");
  await page.getByText("No history yet").waitFor();
  await app.run("MATCH (n) DETACH DELETE n");
  expect(await page.getByRole("alert").innerText()).toContain("FORBIDDEN");
  await page.getByRole("link", { name: "schema" }).click();
  expect(await app.captions()).toEqual(["Island", "Port", "Vessel"]);
});

test("a session that has ended asks for a login, and keeps the statement", async () => {
  const app = await loggedIn();
  await app.write("RETURN 'kept'");
  await app.endSession();
  await app.page.getByText("Your session has ended").waitFor();
  await app.logIn("root", PASSWORD);
  await expect.poll(() => app.editor.innerText()).toBe("RETURN 'kept'");
});

test.each(["ends", "is logged out of"])(
  "nothing that a user typed is left for the next, once a session %s",
  async (how) => {
    const app = await loggedIn();
    const { page } = app;
    await app.run("RETURN 'by root'");
    await app.write("ALTER USER ann SET PASSWORD 'just now set'");
    await page.getByRole("link", { name: "GraphiQL" }).click();
    await app.pane("Query Editor").fill("query ByRoot($n: Int) { __typename }");
    await app.button("Variables").click();
    await app.pane("Variables").fill('{"n": 4711}');
    await page.getByRole("tab", { name: "ByRoot" }).waitFor();
    await app.button(/Execute query/).click();
    await expect.poll(() => app.stored()).toMatch(/graphiql:queries.*4711/);
    await page.goBack();
    await app.write("ALTER USER ann SET PASSWORD 'just now set'");

    await (how === "ends" ? app.endSession() : app.button("Log out").click());
    await app.logIn("ann", "ann's own password");
    await page.getByText("ann", { exact: true }).waitFor();
    await app.editor.press("ControlOrMeta+z");
    expect(await page.locator("body").innerText()).not.toMatch(/just now set|ALTER USER|by root/);
    await page.getByRole("link", { name: "GraphiQL" }).click();
    await app.button("Show History").click();
    await expect.poll(app.pane("Query Editor").text).toContain("Ctrl-Space");
    expect((await page.locator("body").innerText()) + (await app.stored())).not.toMatch(/ByRoot|4711|just now set/);
  },
);

test("GraphiQL asks for a login when its token ends, but not for a password that is typed into it", async () => {
  const app = await loggedIn("/graphql");
  const operation = 'mutation { login(username: "ann", password: "not her own") { token } }';
  await app.pane("Query Editor").fill(operation);
  await app.button(/Execute query/).click();
  await expect.poll(app.pane("Result Window").text).toContain("UNAUTHENTICATED");
  await expect.poll(() => app.stored()).toContain("login(");
  expect(await app.stored()).not.toContain("not her own");

  await app.endSession();
  await app.page.keyboard.press("ControlOrMeta+Enter");
  await app.page.getByText("Your session has ended").waitFor();
  await app.logIn("root", PASSWORD);
  await expect.poll(app.pane("Query Editor").text).toBe(operation);
});

test.each([
  { path: "/graphql", operation: "SHOW GRAPH", answer: "total_nodes" },
  { path: "/graphql/demo", operation: "Island(first: 5)", answer: "skarn" },
])("GraphiQL runs on $path with the session's token", async ({ path, operation, answer }) => {
  const app = await loggedIn(path);
  await app.page.getByRole("region", { name: "Query Editor" }).getByText(operation).waitFor();
  await app.button(/Execute query/).click();
  await app.page.getByRole("region", { name: "Result Window" }).getByText(answer).waitFor();
  await app.button("Open settings dialog").click();
  expect(await app.page.getByRole("dialog").innerText()).toContain("Settings");
});
