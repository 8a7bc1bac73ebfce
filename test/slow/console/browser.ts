import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { type Database, open, type RunningGateway, type ServeOptions, serve } from "hopgate";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { createDemoOnFirstStart } from "../../../src/interfaces/cli/demo.js";

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = (process.env.PATH ?? "").split(delimiter).flatMap((path) => names.map((name) => join(path, name)));
  const found = process.env.HOPGATE_TEST_CHROMIUM ?? candidates.find((candidate) => existsSync(candidate));
  if (!found) throw new Error("Install Chromium, or set HOPGATE_TEST_CHROMIUM to its path.");
  return found;
}

/** A gateway with the demo graph and a browser, for one test file. The console must have been built. */
export function consoleSite(options: ServeOptions = {}) {
  const site = {} as { database: Database; gateway: RunningGateway; browser: Browser };
  beforeAll(async () => {
    site.database = await open("memory:");
    await createDemoOnFirstStart(site.database, new AbortController().signal);
    site.gateway = await serve(site.database, { ...options, port: 0 });
    site.browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  });
  afterAll(async () => {
    await site.browser?.close();
    await site.gateway.close();
    await site.database.close();
  });

  /** Every test also fails if its page throws, breaks its content security policy, or calls another origin. */
  async function visit(path = "/#graph=demo", viewport = { width: 1280, height: 800 }) {
    const { origin } = new URL(site.gateway.url);
    const context = await site.browser.newContext({ viewport });
    const faults: string[] = [];
    await context.route(
      (url) => url.origin !== origin,
      (route) => {
        faults.push(`A request for ${route.request().url()}`);
        return route.abort();
      },
    );
    await context.addInitScript(recordCaptions);
    const page = await context.newPage();
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(origin + path);
    return new ConsolePage(page);
  }

  /** Does something while no gateway listens, and then starts one at the same address. */
  async function whileAway(work: () => Promise<void>) {
    const port = Number(new URL(site.gateway.url).port);
    await site.gateway.close();
    try {
      await work();
    } finally {
      site.gateway = await serve(site.database, { ...options, port });
    }
  }

  const execute = (text: string, graph?: string) => site.database.execute({ text, graph });
  const valueIn = async (graph: string, text: string) => (await execute(text, graph)).tables[0]?.rows[0]?.[0];
  return Object.assign(site, { visit, whileAway, execute, valueIn });
}

/** Runs in the page, and notes where each text is painted on a drawing's captions, from one frame's start on. */
function recordCaptions() {
  const { prototype } = CanvasRenderingContext2D;
  const { scale, fillText } = prototype;
  prototype.scale = function (...operands) {
    this.canvas.painted = [];
    scale.apply(this, operands);
  };
  prototype.fillText = function (text, x, y) {
    const ink = this.measureText(text);
    const [left, right] = [x - ink.actualBoundingBoxLeft, x + ink.actualBoundingBoxRight];
    const [top, bottom] = [y - ink.actualBoundingBoxAscent, y + ink.actualBoundingBoxDescent];
    this.canvas.painted?.push({ text, left, right, top, bottom, size: Number(/([\d.]+)px/.exec(this.font)[1]) });
    fillText.call(this, text, x, y);
  };
}

class ConsolePage {
  constructor(readonly page: Page) {}

  get editor() {
    return this.page.getByRole("textbox", { name: "Statement" });
  }

  get result() {
    return this.page.getByRole("region", { name: "Result" });
  }

  button(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true });
  }

  choose(name: string) {
    return this.page.getByRole("radio", { name, exact: true }).check();
  }

  async logIn(username: string, password: string) {
    await this.page.getByLabel("Username").fill(username);
    await this.page.getByLabel("Password").fill(password);
    await this.page.keyboard.press("Enter");
  }

  async write(text: string) {
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.press("Backspace");
    await this.page.keyboard.insertText(text);
  }

  async start(text: string) {
    await this.write(text);
    await this.page.keyboard.press("ControlOrMeta+Enter");
  }

  async run(text: string) {
    await this.start(text);
    await this.ended();
  }

  /** The result's text, once its run has ended. */
  async ended() {
    await this.page.locator(".results[aria-busy=false] .run-status").waitFor();
    return this.result.innerText();
  }

  /** Lets requests that hold `part` reach the gateway, and keeps their answers back until the result is called. */
  async holdAnswers(part: string) {
    let release = () => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    await this.page.route("**/graphql", async (route) => {
      if (!route.request().postData()?.includes(part)) return route.fallback();
      const response = await route.fetch();
      await released;
      return route.fulfill({ response });
    });
    return release;
  }

  async download(button: string) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button(button).click()]);
    return buffer(await download.createReadStream());
  }

  /** All that the browser has stored, once the page has saved what it means to. */
  stored() {
    return this.page.evaluate(() => {
      dispatchEvent(new Event("pagehide"));
      return JSON.stringify([{ ...localStorage }, { ...sessionStorage }]);
    });
  }

  /** Revokes the page's token behind its back. */
  endSession() {
    return this.page.evaluate(async () => {
      const { token } = JSON.parse(sessionStorage["hopgate.login"]);
      const headers = { "content-type": "application/json", authorization: `Bearer ${token}` };
      await fetch("/graphql", { method: "POST", headers, body: '{"query": "mutation { logout }"}' });
    });
  }

  /** One of GraphiQL's editors. */
  pane(name: "Query Editor" | "Variables" | "Result Window") {
    const region = this.page.getByRole("region", { name });
    const editor = region.locator(".CodeMirror").first();
    return {
      region,
      text: () => editor.evaluate((element) => element.CodeMirror.getValue()),
      fill: async (text: string) => {
        await editor.click();
        await this.page.keyboard.press("ControlOrMeta+a");
        await this.page.keyboard.insertText(text);
      },
    };
  }

  rows() {
    return this.result
      .locator("tbody tr")
      .evaluateAll((rows) => rows.map((row) => [...row.querySelectorAll(".cell")].map((cell) => cell.textContent)));
  }

  /** The nodes on the canvas, with their places in the window. */
  async drawing() {
    const board = this.page.locator(".board[aria-busy=false]:visible");
    await board.waitFor();
    return board.evaluate(async (container) => {
      // A change of size refits the drawing in the next frame.
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
      const { cy } = container._cyreg;
      const { left, top } = container.getBoundingClientRect();
      const placed = (element, { x, y }) => ({ ...element.data(), x: left + x, y: top + y });
      return {
        nodes: cy.nodes().map((node) => placed(node, node.renderedPosition())),
        edges: cy.edges().map((edge) => placed(edge, edge.renderedMidpoint())),
      };
    });
  }

  /** The captions that can be seen, with the boxes of their ink. */
  async painted() {
    await this.drawing();
    return this.page.locator(".captions:visible").evaluate((canvas) => canvas.painted);
  }

  async captions() {
    return (await this.drawing()).nodes.map(({ label }) => label).sort();
  }

  async clickNode(caption: string, clickCount = 1) {
    const { x, y } = (await this.drawing()).nodes.find(({ label }) => label === caption);
    await this.page.mouse.click(x, y, { clickCount });
  }
}
