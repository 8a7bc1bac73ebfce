import { beforeAll, expect, test } from "vitest";
import { consoleSite } from "./browser.js";

const site = consoleSite();
beforeAll(() => site.execute("CREATE GRAPH shop { NODE Item ({size INT64}) }"));

test("variables keep every digit, after Prettify too, and a double-click sends a mutation once", async () => {
  const app = await site.visit("/graphql");
  await app
    .pane("Query Editor")
    .fill('mutation Add($p: JSON) { execute(graph: "shop", text: "INSERT (:Item {size: $n})", params: $p) { graph } }');
  await app.page.getByRole("tab", { name: "Add" }).waitFor();
  await app.button("Variables").click();
  await app.pane("Variables").fill('{"p": {"n": 9007199254740993}}');
  await app.button(/Prettify/).click();
  expect(await app.pane("Variables").text()).toBe('{\n  "p": {\n    "n": 9007199254740993\n  }\n}');
  await app.button(/Execute query/).dblclick();
  await expect.poll(app.pane("Result Window").text).toContain('"graph": "shop"');
  expect(await site.valueIn("shop", "MATCH (n:Item) RETURN collect_list(n.size)")).toEqual(["9007199254740993"]);
});

test("Tab leaves each editor, forwards and backwards", async () => {
  const app = await site.visit("/graphql");
  await app.button("Variables").click();
  for (const name of ["Query Editor", "Variables"] as const) {
    for (const key of ["Tab", "Shift+Tab"]) {
      const pane = app.pane(name);
      await pane.fill("{}");
      await app.page.keyboard.press(key);
      expect([await pane.region.locator(".CodeMirror :focus").count(), await pane.text()]).toEqual([0, "{}"]);
    }
  }
});

test("a subscription goes on behind another tab, until it is stopped or its tab is closed", async () => {
  const app = await site.visit("/graphql/shop");
  const subscriptions = async () =>
    /subscriptions_open (\d+)/.exec(await (await fetch(new URL("/metrics", site.gateway.url))).text())?.[1];
  const [tab, result] = [app.page.getByRole("tab", { name: "Watch" }), app.pane("Result Window")];
  await app.pane("Query Editor").fill("subscription Watch { ItemChanges { after { size } } }");
  await tab.waitFor();
  await app.button(/Execute query/).click();
  await expect.poll(subscriptions).toBe("1");
  await expect.poll(() => site.execute("INSERT (:Item {size: 100})", "shop").then(result.text)).toContain("100");

  await app.button("New tab").click();
  await tab.click();
  await app.page.getByRole("tab").last().click();
  await site.execute("INSERT (:Item {size: 201}); INSERT (:Item {size: 202})", "shop");
  await app.button(/Execute query/).click();
  await expect.poll(result.text).toContain("totalCount");
  await tab.click();
  await expect.poll(result.text).toMatch(/202[\s\S]*201[\s\S]*100/);

  await app.button(/Stop query/).click();
  await expect.poll(subscriptions).toBe("0");
  await app.button(/Execute query/).click();
  await expect.poll(subscriptions).toBe("1");
  await tab.getByRole("button", { name: "Close Tab" }).click();
  await expect.poll(subscriptions).toBe("0");
});

test("at 390 px the editor and the response each have the width of the window", async () => {
  const app = await site.visit("/graphql/demo", { width: 390, height: 800 });
  await app.pane("Query Editor").region.getByText("Island(first: 5)").waitFor();
  await app.button(/Execute query/).click();
  await app.pane("Result Window").region.getByText("totalCount").waitFor();
  for (const name of ["Query Editor", "Result Window"] as const) {
    const { width, height } = await app.pane(name).region.locator(".CodeMirror").boundingBox();
    expect(width).toBeGreaterThan(300);
    expect(height).toBeGreaterThan(180);
  }
  expect(await app.page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});
