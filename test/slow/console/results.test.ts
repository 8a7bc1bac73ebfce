import { expect, test } from "vitest";
import { consoleSite } from "./browser.js";

const site = consoleSite();

test("markup in values, names and errors stays text", async () => {
  const markup = "<b id=planted>bold</b><img id=planted src=/health>";
  await site.database.execute({ text: "CREATE GRAPH marked ANY" });
  await site.database.execute({
    graph: "marked",
    text: "INSERT (:`<i id=planted>` {name: $markup, `<u id=planted>`: [$markup]})-[:`<s id=planted>`]->()",
    params: { markup },
  });
  const app = await site.visit("/#graph=marked");
  const shows = async (text: string) => {
    await expect.poll(() => app.page.locator("main:visible").innerText()).toContain(text);
    expect(await app.page.locator("#planted").count()).toBe(0);
  };

  await app.run("MATCH p = (n)-[e]->() RETURN p, n, e, n.name AS `<q id=planted>`");
  await app.clickNode(markup);
  await shows("<u id=planted>");
  for (const view of ["Table", "JSON"]) {
    await app.choose(view);
    await shows(markup);
    await shows("<q id=planted>");
  }
  await app.run("RETURN `<a id=planted>`");
  await shows('"<a id=planted>"');
  await app.page.getByRole("link", { name: "schema" }).click();
  await shows("<i id=planted> → (no label)");
});

test("64-bit integers keep every digit, in parameters and in each view", async () => {
  const app = await site.visit();
  await app.button("Parameters").click();
  const parameters = app.page.getByLabel("Parameters as JSON");
  await parameters.fill('{"n": 9223372036854775806}');
  await app.run("RETURN $n + 1, -9007199254740993");
  expect(await app.rows()).toEqual([["9223372036854775807", "-9007199254740993"]]);
  await app.choose("JSON");
  expect(await app.result.innerText()).toContain("9223372036854775807");

  await parameters.fill('{"n": 1}, "graph": "default"');
  await app.run("RETURN $n");
  expect(await app.page.getByRole("alert").innerText()).toContain("The parameters are not JSON");
});

test("a large result is paged, and downloads whole", async () => {
  const app = await site.visit();
  await app.run("FOR i IN range(1, 50000) RETURN i");
  expect(await app.rows()).toHaveLength(100);
  await app.button("Last page").click();
  expect((await app.rows()).at(-1)).toEqual(["50000"]);
  expect(JSON.parse(String(await app.download("Download as JSON"))).tables[0].rows).toHaveLength(50_000);
});

test("a table downloads as CSV in which a spreadsheet finds no formula", async () => {
  const app = await site.visit();
  await app.run(
    `FOR cell IN ['=1+1', '@a', 'x,"é"', -2.5, null, [1, 2]] RETURN cell AS \`+title\`, -9007199254740993 AS n`,
  );
  const cells = ["'=1+1", "'@a", '"x,""é"""', "-2.5", "", '"[1,2]"'];
  expect((await app.download("Download as CSV")).toString()).toBe(
    `\uFEFF'+title,n\r\n${cells.map((cell) => `${cell},-9007199254740993\r\n`).join("")}`,
  );
});

test("an edge shows its properties, and a record that resembles a node is not drawn", async () => {
  const app = await site.visit();
  await app.run('find().edges({_from == "gull" && @Ferry}) as e return e');
  const [{ x, y }] = (await app.drawing()).edges;
  await app.page.mouse.click(x, y);
  await expect
    .poll(() => app.page.getByRole("complementary", { name: "Properties" }).innerText())
    .toMatch(/minutes\s+15/);

  await app.run("RETURN {id: 'a', uuid: '1', labels: 3, nodes: [1], edges: []}");
  expect(await app.rows()).toEqual([['{id: "a", uuid: "1", labels: 3, nodes: [1], edges: []}']]);
});

test("the schema is a diagram with the ends and counts of its edges", async () => {
  const app = await site.visit("/#page=schema&graph=demo");
  const { edges } = await app.drawing();
  expect(edges.map(({ source, label, target }) => `${source}, ${label}, ${target}`).sort()).toEqual([
    "node Port, Ferry · 30, node Port",
    "node Port, LocatedOn · 16, node Island",
    "node Vessel, CallsAt · 9, node Port",
  ]);
  await app.clickNode("Vessel");
  expect(await app.page.locator("article[aria-current=true]").innerText()).toMatch(/seats\s+INT32/);
});

test("a phone's window holds every page, in either theme", async () => {
  const app = await site.visit("/#graph=demo", { width: 360, height: 700 });
  const background = () => app.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await app.button("Use the dark theme").click();
  await app.page.reload();
  await app.button("Examples and history").click();
  expect(await background()).not.toBe(light);

  await app.button(/The whole archipelago/).click();
  expect(await app.captions()).toHaveLength(24);
  for (const name of ["schema", "jobs", "query"]) {
    await app.page.getByRole("link", { name }).click();
    const main = app.page.locator(`main.${name}-page:visible`);
    expect(await main.evaluate((element) => Math.max(element.scrollWidth, document.body.scrollWidth))).toBe(360);
  }
});

test("every page says when the gateway is away, and goes on by itself once it is back", async () => {
  const [app, graphiql] = [await site.visit(), await site.visit("/graphql")];
  await graphiql.pane("Query Editor").region.getByText("SHOW GRAPH").waitFor();
  await app.editor.waitFor();
  const banners = [app, graphiql].map(({ page }) => page.getByText("The gateway is not answering"));
  await site.whileAway(async () => {
    await app.run("INSERT (:Port)");
    expect(await app.result.innerText()).toMatch(/Outcome unknown[\s\S]*cannot be reached[\s\S]*Check before/);
    for (const name of ["jobs", "schema"]) {
      await app.page.getByRole("link", { name }).click();
      await Promise.all(banners.map((banner) => banner.waitFor()));
    }
    await app.button("Try again").waitFor();
  });
  await Promise.all(banners.map((banner) => banner.waitFor({ state: "detached" })));
  expect(await app.captions()).toEqual(["Island", "Port", "Vessel"]);
});

test("Jobs shows its last page when the one it was on is gone", async () => {
  await site.execute("CREATE GRAPH busy");
  await site.execute("COMPACT GRAPH busy;".repeat(101), "busy");
  const app = await site.visit("/#page=jobs&graph=busy");
  const jobs = app.page.getByRole("article");
  await app.button("Next page").click();
  expect(await jobs.count()).toBe(1);
  await site.execute("DELETE JOB *; COMPACT GRAPH busy; COMPACT GRAPH busy", "busy");
  await expect.poll(() => jobs.count()).toBe(2);
});
