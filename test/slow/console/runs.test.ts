import { expect, test } from "vitest";
import { consoleSite } from "./browser.js";

const site = consoleSite();
const ENDLESS = "MATCH p = ()-[]-{1,40}() RETURN count(p)";

async function onNewGraph(name: string) {
  await site.execute(`CREATE GRAPH ${name} ANY`);
  return site.visit(`/#graph=${name}`);
}
const nodesIn = (graph: string) => site.valueIn(graph, "MATCH (n) RETURN count(n)");

test("a double-click on Run writes once, whether or not the first click has been answered", async () => {
  const app = await onNewGraph("twice");
  const { mouse } = app.page;
  await app.write("INSERT (:Quick)");
  await app.button("Run").hover();
  await mouse.down();
  await mouse.up();
  await app.ended();
  await mouse.down({ clickCount: 2 });
  await mouse.up({ clickCount: 2 });
  await app.ended();
  expect(await nodesIn("twice")).toBe(1);

  const release = await app.holdAnswers("Slow");
  await app.write("INSERT (:Slow)");
  await app.button("Run").dblclick();
  release();
  expect(await app.ended()).not.toContain("Cancel");
  expect(await nodesIn("twice")).toBe(2);
});

test("a write that has committed is never called cancelled", async () => {
  const app = await onNewGraph("late");
  const release = await app.holdAnswers("INSERT");
  await app.start("INSERT (:Late)");
  await expect.poll(() => nodesIn("late")).toBe(1);
  await app.button("Cancel").click();
  await app.result.getByText("Cancelling").waitFor();
  release();
  expect(await app.ended()).toMatch(/^Done[\s\S]*Cancel came too late[\s\S]*Inserted 1 node\./);
});

test("Cancel stops the statement's job, and says what had committed before it", async () => {
  const app = await onNewGraph("jobs");
  const job = async () => JSON.stringify((await site.execute("SHOW JOB", "jobs")).tables);
  await app.start('INSERT ()-[:To]->();\nCALL algo.lpa.write({loop_num: 9000000000000}, {db: {property: "group"}})');
  await expect.poll(job).toContain("RUNNING");
  await app.button("Cancel").click();
  expect(await app.ended()).toMatch(/^Cancelled[\s\S]*Inserted 2 nodes and 1 edge[\s\S]*Job \d+ was stopped/);
  expect(await job()).toContain("STOPPED");
});

test("a script that fails says what committed, and the corrected run does not repeat it", async () => {
  await site.execute("CREATE GRAPH script ANY");
  const app = await site.visit();
  await app.run("USE script;\nINSERT (:One),\n  (:Two); INSERT (:Three); INSERT (:Four {n: 1 / 0});\nINSERT (:Five)");
  const note = await app.result.getByRole("note").first().innerText();
  expect(note).toMatch(/on line 3\.\s+Before it, 2 statements committed.* Inserted 3 nodes\./);
  expect(note).toMatch(/Line 2\s+INSERT \(:One\), \(:Two\);\s+Line 3\s+INSERT \(:Three\);/);

  await app.button("Comment out what committed").click();
  await app.run((await app.editor.locator(".cm-line").allTextContents()).join("\n").replace("1 / 0", "1"));
  expect(await nodesIn("script")).toBe(5);
});

test("Explain shows the plan of each statement of a script, and runs none", async () => {
  const app = await site.visit();
  await app.write(`RETURN 1; ${ENDLESS}; MATCH (n) DETACH DELETE n`);
  await app.button("Explain").click();
  await app.ended();
  expect(await app.result.getByRole("heading").allInnerTexts()).toEqual(["Query 1", "Query 2", "Query 3"]);
  expect(await nodesIn("demo")).toBe(24);
});

test("an example waits for a run that may write, and a result names a text that has left the editor", async () => {
  const app = await site.visit();
  const release = await app.holdAnswers("earlier");
  await app.start("RETURN 'earlier'");
  await app.button(/People on each island/).click({ force: true });
  release();
  expect(await app.ended()).not.toContain("Result of");
  expect(await app.editor.innerText()).toBe("RETURN 'earlier'");
  await app.write("RETURN 'later'");
  expect(await app.result.innerText()).toContain("Result of RETURN 'earlier'");

  await app.write(ENDLESS);
  await app.button("Profile").click();
  await app.button(/People on each island/).click();
  expect(await app.ended()).toMatch(/island\s+ports\s+people/);
});

test("after USE, the status and Expand go by the graph that the rows came from", async () => {
  await site.execute(
    "CREATE GRAPH other ANY; USE other; INSERT ({_id: 'gull', name: 'Here'})-[:To]->({name: 'There'})",
  );
  const app = await site.visit();
  for (const [separator, button] of [
    [";", "Run"],
    ["", "Stream"],
  ]) {
    await app.write(`USE other${separator} MATCH (n {_id: 'gull'}) RETURN n`);
    await app.button(button).click();
    expect(await app.ended()).toMatch(/s\s+on other/);
    await app.choose("Graph");
    await app.clickNode("Here", 2);
    await expect.poll(() => app.captions()).toEqual(["Here", "There"]);
  }
  const picker = app.page.getByRole("combobox", { name: "Graph" });
  expect(await picker.inputValue()).toBe("demo");
  await app.page.getByRole("link", { name: "Switch to other" }).click();
  await expect.poll(() => picker.inputValue()).toBe("other");
});

test("a reload stays on its graph, and the picker follows graphs that are made and renamed", async () => {
  const app = await site.visit("/");
  const picker = app.page.getByRole("combobox", { name: "Graph" });
  const first = await picker.inputValue();
  await site.execute("CREATE GRAPH aardvark");
  await expect.poll(() => picker.getByRole("option").allInnerTexts()).toContain("aardvark");
  await app.page.reload();
  expect(await picker.inputValue()).toBe(first);

  await picker.selectOption("aardvark");
  await app.run("ALTER GRAPH aardvark RENAME TO anteater");
  await expect.poll(() => picker.inputValue()).toBe("anteater");
  await site.execute("ALTER GRAPH anteater RENAME TO armadillo");
  await app.page.getByText("There is no graph “anteater”").waitFor();
  expect(await picker.getByRole("option").allInnerTexts()).toContain("armadillo");
});

test("Schema counts a type that has just arrived, and samples each label of an open graph", async () => {
  await site.execute("CREATE GRAPH growing { NODE Old () }");
  const app = await site.visit("/#page=schema&graph=growing");
  const card = (name: string) => app.page.getByRole("article").filter({ hasText: name }).innerText();
  await expect.poll(() => card("Old")).toContain("0 nodes");
  await site.execute("ALTER GRAPH growing ADD NODE { Fresh () }; INSERT (:Fresh), (:Fresh), (:Old)", "growing");
  const shownOnReturn = async () => {
    await app.page.evaluate(() => dispatchEvent(new Event("focus")));
    return app.page.locator("main:visible").innerText();
  };
  await expect.poll(shownOnReturn).toContain("Fresh");
  expect(await card("Fresh")).not.toContain("0 nodes");
  await expect.poll(() => card("Fresh")).toContain("2 nodes");
  expect(await card("Old")).toContain("1 node");

  await site.execute(`CREATE GRAPH uneven ANY; USE uneven; FOR i IN range(1, 1100) INSERT (:Common {i: i})-[:Usual]->();
    INSERT (:\`Rare one\` {secret: 1})-[:Odd {since: 2}]->()`);
  await app.page.getByRole("combobox", { name: "Graph" }).selectOption("uneven");
  await expect.poll(() => card("Odd")).toContain("since");
  expect(await app.page.locator("article:has(h3:text('Rare one'))").innerText()).toContain("secret");
});

test("a write shows its counts, and a stream its warnings", async () => {
  const app = await onNewGraph("counted");
  await app.run("INSERT (a:A)-[:To]->(:A) RETURN a._id");
  expect(await app.result.innerText()).toContain("Inserted 2 nodes and 1 edge.");
  await app.run("MATCH (n:A) DETACH DELETE n");
  expect(await app.result.innerText()).toContain("Deleted 2 nodes and 1 edge.");
  await app.run("MATCH (n:A) DELETE n");
  expect(await app.result.innerText()).toContain("No node or edge was changed.");

  await app.write("TRY RETURN 1 / 0; RETURN 1");
  await app.button("Stream").click();
  await app.ended();
  expect(await app.result.getByRole("note").innerText()).toMatch(/zero/i);
});
