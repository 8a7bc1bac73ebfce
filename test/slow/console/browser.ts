import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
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
  return Object.assign(site, { visit });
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

  async run(text: string) {
    await this.write(text);
    await this.page.keyboard.press("ControlOrMeta+Enter");
    await this.page.locator(".results[aria-busy=false] .run-status").waitFor();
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

  async captions() {
    return (await this.drawing()).nodes.map(({ label }) => label).sort();
  }

  async clickNode(caption: string, clickCount = 1) {
    const { x, y } = (await this.drawing()).nodes.find(({ label }) => label === caption);
    await this.page.mouse.click(x, y, { clickCount });
  }
}
