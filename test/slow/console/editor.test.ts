import { expect, test } from "vitest";
import { consoleSite } from "./browser.js";

const site = consoleSite();

test("completes schemas, properties, functions and algorithms in both languages", async () => {
  const app = await site.visit();
  const cases = [
    ["MATCH (p:V", "MATCH (p:Vessel"],
    ["MATCH ()-[:Ferry|L", "MATCH ()-[:Ferry|LocatedOn"],
    ["MATCH (v:Vessel) RETURN v.s", "MATCH (v:Vessel) RETURN v.seats"],
    ["RETURN coale", "RETURN coalesce"],
    ["MATCH (co:Port) RETURN co", /RETURN co$/],
    ["CALL algo.betw", "CALL algo.betweenness_centrality"],
    ["CALL algo.page_rank.run({damp", "CALL algo.page_rank.run({damping"],
    ["find().edg", "find().edges"],
    ["find().nodes({@Isl", "find().nodes({@Island"],
    ["find().nodes({@Port}) as n return n.f", "find().nodes({@Port}) as n return n.founded"],
  ] as const;
  for (const [typed, completed] of cases) {
    await app.write(typed);
    await app.page.keyboard.press("Control+Space");
    await app.page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) li").first().click();
    expect(await app.editor.innerText()).toMatch(completed);
  }
});

test("colours each language by its own rules", async () => {
  const app = await site.visit();
  const tokens = (kind: string) => app.editor.locator(`.token-${kind}`).allTextContents();
  await app.write("match (p:Port {name: 'it\\'s'}) RETURN p.limit AS skip SKIP 1 -- why");
  await expect.poll(() => tokens("keyword")).toEqual(["match", "RETURN", "AS", "SKIP"]);
  expect(await tokens("schema")).toEqual(["Port"]);
  expect(await tokens("property")).toEqual(["name", "limit"]);
  expect(await tokens("comment")).toEqual(["-- why"]);

  await app.write("find().nodes({@Port}) as n return 1--1");
  await expect.poll(() => tokens("schema")).toEqual(["@Port"]);
  expect(await tokens("comment")).toEqual([]);
});

test("marks an error in place, in a selection and for Explain too", async () => {
  const app = await site.visit();
  const marked = () => app.editor.locator(".cm-lintRange-error").allTextContents();
  await app.run("MATCH (p:Port)\nRETURN '🛳🛳', nowhere");
  await expect.poll(marked).toEqual(["nowhere"]);
  expect(await app.page.getByRole("alert").innerText()).toMatch(/UNKNOWN_NAME[\s\S]*Line 2, column 14/);
  await app.editor.press("End");
  await app.page.keyboard.type(" ");
  await expect.poll(marked).toEqual([]);

  await app.write("this line is left out\nRETURN 1, missing");
  await app.page.keyboard.press("Shift+Home");
  await app.button("Run selection").waitFor();
  await app.button("Explain").click();
  await expect.poll(marked).toEqual(["missing"]);
});

test("history outlasts a reload, and picking from it runs nothing", async () => {
  const app = await site.visit();
  await app.run("RETURN 'first'");
  await app.run("RETURN 'second'");
  await app.page.reload();
  await app.choose("History");
  await app.button(/RETURN 'first'/).click();
  expect(await app.editor.innerText()).toBe("RETURN 'first'");
  expect(await app.result.innerText()).toContain("Results appear here");
});

test("Profile draws a tree, and cannot write", async () => {
  const app = await site.visit();
  await app.write("MATCH (v:Vessel) RETURN v.name");
  await app.button("Profile").click();
  await expect.poll(() => app.result.locator("li li .step").last().innerText()).toMatch(/Vessel[\s\S]*4 rows/);

  await app.write("RETURN 1; MATCH (n) DETACH DELETE n");
  await app.button("Profile").click();
  expect(await app.page.getByRole("alert").innerText()).toContain("READ_ONLY");
});

test("Escape cancels a statement on the gateway", async () => {
  const app = await site.visit();
  const running = async () => JSON.stringify(await site.database.query({ text: "TOP" }));
  await app.write("MATCH p = ()-[]-{1,40}() RETURN count(p)");
  await app.button("Run").click();
  await expect.poll(running).toContain("count(p)");
  await app.page.keyboard.press("Escape");
  await app.result.getByRole("heading", { name: "Cancelled" }).waitFor();
  await expect.poll(running).not.toContain("count(p)");
});

test("only Tab accepts a completion, and Escape on the list cancels no statement", async () => {
  const app = await site.visit();
  const { keyboard } = app.page;
  const list = app.page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)");
  const lines = () => app.editor.locator(".cm-line").allTextContents();
  /** A list ignores the keys that come just as it opens. */
  const openList = async (text: string) => {
    await app.write(text);
    await keyboard.press("Control+Space");
    await list.waitFor();
    await app.page.waitForTimeout(100);
  };
  await openList("MATCH (p:Port) RETURN p.name ORDER BY p.name DESC");
  await keyboard.press("Enter");
  await keyboard.insertText("LIMIT 3");
  expect(await lines()).toEqual(["MATCH (p:Port) RETURN p.name ORDER BY p.name DESC", "LIMIT 3"]);

  await app.write("RETURN $to");
  await keyboard.press("Control+Space");
  await keyboard.press("Enter");
  expect(await lines()).toEqual(["RETURN $to", ""]);

  await openList("RETURN coale");
  await keyboard.press("Tab");
  expect(await lines()).toEqual(["RETURN coalesce"]);

  await app.start("MATCH p = ()-[]-{1,40}() RETURN count(p)");
  await openList("RETURN coale");
  await keyboard.press("Escape");
  await list.waitFor({ state: "detached" });
  expect(await app.result.getByRole("status").first().innerText()).toBe("Running");
  await keyboard.press("Escape");
  expect(await app.ended()).toContain("Cancelled");
});

test("parameters that are not JSON hold up only a statement that uses one, and then show themselves", async () => {
  const app = await site.visit();
  const parameters = app.page.getByLabel("Parameters as JSON");
  await app.button("Parameters").click();
  await parameters.fill("{oops");
  await app.button("Parameters").click();
  await app.run("RETURN 'costs $5'");
  expect(await app.rows()).toEqual([["costs $5"]]);
  await app.run("RETURN $n");
  expect(await app.result.innerText()).toContain("The parameters are not JSON");
  expect(await parameters.getAttribute("aria-invalid")).toBe("true");
});

test("a draft outlasts a reload, and says what of it could not", async () => {
  const app = await site.visit();
  const afterReload = async (text: string) => {
    await app.write(text);
    await app.page.reload();
    await app.editor.waitFor();
    return { text: await app.editor.innerText(), notes: await app.page.getByRole("note").allInnerTexts() };
  };
  const harmless = "MATCH (u) WHERE u.password IS NULL RETURN u";
  expect(await afterReload(harmless)).toEqual({ text: harmless, notes: [] });
  expect(await afterReload("CREATE USER bo PASSWORD 'open sesame'; RETURN 'kept'")).toEqual({
    text: "CREATE USER bo PASSWORD …; RETURN 'kept'",
    notes: [expect.stringContaining("may have been a password")],
  });

  const long = `RETURN '${"long ".repeat(6000)}' AS last`;
  expect((await afterReload(long)).notes).toEqual([]);
  await app.page.keyboard.press("ControlOrMeta+Enter");
  expect(await app.ended()).toContain("29,760 more characters");

  await app.page.evaluate(() => sessionStorage.setItem("ballast", "x".repeat(5 * 2 ** 20 - 40_000)));
  await app.write(long + long);
  await app.page.getByText("too long for the browser to keep").waitFor();
  expect((await afterReload(long + long)).notes).toEqual([expect.stringContaining("was too long")]);
});

test("a slip in MATCH is answered with MATCH", async () => {
  const app = await site.visit();
  await app.run("MACTH (n) RETURN n");
  expect(await app.result.innerText()).toContain('Did you mean "MATCH"?');
});
