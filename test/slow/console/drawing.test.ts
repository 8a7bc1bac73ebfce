import { beforeAll, expect, test } from "vitest";
import { consoleSite } from "./browser.js";

const site = consoleSite();
const FIRST = ["Ann", "Benedict", "Chloé", "Dmitri", "Eve", "Fatima", "Gus", "Hildegard", "Ivo", "Jo"];
const LAST = ["Baker", "Wojciechowski", "Li", "Fernández", "Okafor", "Smith", "van der Meer", "Ito"];

beforeAll(async () => {
  await site.database.execute({
    text: `CREATE GRAPH friends ANY; USE friends; INSERT (hub:Person {_id: 'hub', name: 'Zed'})
      FOR name IN $names INSERT (hub)-[:Knows]->(:Person {name: name})`,
    params: { names: FIRST.flatMap((first) => LAST.map((last) => `${first} ${last}`)) },
  });
});

function overlapsAmong(boxes) {
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return boxes.filter((box) => boxes.some((other) => other !== box && overlap(box, other))).map(({ text }) => text);
}

test.each([1280, 390])("no caption overlaps another at any zoom, in a window of %i px", async (width) => {
  const app = await site.visit("/#graph=friends", { width, height: 900 });
  await app.run("MATCH p = ()->() RETURN p");
  const shown: number[] = [];
  for (const button of [
    "Fit to the window",
    ...Array(4).fill("Zoom out"),
    "Fit to the window",
    ...Array(4).fill("Zoom in"),
  ]) {
    await app.button(button).click();
    const painted = await app.painted();
    expect(overlapsAmong(painted)).toEqual([]);
    expect(Math.min(...painted.map(({ size }) => size))).toBeGreaterThanOrEqual(10);
    shown.push(painted.length);
  }
  expect(shown[0]).toBeGreaterThan(width === 390 ? 25 : 70);
  expect(shown[4]).toBeLessThan(shown[0] / 2);

  // From near, every node in view has its caption.
  const board = await app.page.locator(".board").boundingBox();
  const inView = (await app.drawing()).nodes.filter(
    ({ x, y }) => x > board.x && x < board.x + board.width && y > board.y && y < board.y + board.height - 60,
  );
  expect((await app.painted()).map(({ text }) => text)).toEqual(
    expect.arrayContaining(inView.map(({ label }) => label)),
  );
});

test("Find a node searches as one types, and moves the view there", async () => {
  const app = await site.visit("/#graph=friends");
  await app.run("MATCH p = ()->() RETURN p");
  await app.drawing();
  const offCentre = async (caption: string) => {
    const { x, y } = (await app.drawing()).nodes.find(({ label }) => label === caption);
    const board = await app.page.locator(".board").boundingBox();
    return Math.hypot(x - board.x - board.width / 2, y - board.y - board.height / 2);
  };
  const finder = app.page.getByRole("combobox", { name: "Find a node" });
  await finder.pressSequentially("fernan");
  await app.page.getByText("10 found").waitFor();
  expect(await offCentre("Ann Fernández")).toBeLessThan(2);
  await finder.press("ArrowDown");
  expect(await offCentre("Benedict Fernández")).toBeLessThan(2);
  await finder.pressSequentially(" chloe");
  await finder.press("Enter");
  await app.page.getByRole("heading", { name: "Chloé Fernández" }).waitFor();
  expect(await offCentre("Chloé Fernández")).toBeLessThan(2);
  await finder.fill("nobody");
  await app.page.getByText("No drawn node matches").waitFor();
});

test("a node is expanded 40 edges at a time, and the drawing downloads as an image with its captions", async () => {
  const app = await site.visit("/#graph=friends");
  await app.run("MATCH (n {_id: 'hub'}) RETURN n");
  await app.clickNode("Zed");
  for (const total of [41, 81]) {
    await app.button("Expand neighbours").click();
    await expect.poll(() => app.captions()).toHaveLength(total);
  }
  await app.page.evaluate(() => {
    const { toBlob } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.toBlob = function (...operands) {
      globalThis.saved = this.painted;
      toBlob.apply(this, operands);
    };
  });
  const image = await app.download("Download as an image");
  expect(image.subarray(1, 4).toString()).toBe("PNG");
  expect(image.readUInt32BE(16)).toBeGreaterThan(1000);
  const captions = await app.page.evaluate(() => globalThis.saved);
  expect([captions.length, overlapsAmong(captions)]).toEqual([81, []]);
});

test("ten thousand elements are drawn, and a result beyond that says that it is cut", async () => {
  await site.execute(`CREATE GRAPH large ANY; USE large;
    FOR i IN range(1, 101) INSERT (hub {name: 'Hub ' || to_string(i)}) FOR j IN range(1, 49) INSERT (hub)-[:Ray]->({name: 'Leaf'})`);
  const app = await site.visit("/#graph=large");
  app.page.setDefaultTimeout(150_000);
  await app.run("MATCH p = ()->() RETURN p");
  const { nodes, edges } = await app.drawing();
  expect([nodes.length, edges.length]).toEqual([5000, 4900]);
  expect(await app.result.innerText()).toContain("Only the first 5,000 nodes and 4,900 edges are drawn");
  const painted = await app.painted();
  expect(overlapsAmong(painted)).toEqual([]);
  expect(painted[0].text).toContain("Hub");
}, 180_000);
