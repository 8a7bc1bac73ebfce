import { expect, test } from "vitest";
import { ProgressBar } from "../../src/interfaces/cli/progress-bar.js";
import { Site, saved } from "./site.js";

const site = new Site();

test.each([true, false])("draws a bar only on a terminal (%s), and notes anywhere", async (isTTY) => {
  const written: string[] = [];
  const bar = new ProgressBar({ isTTY, write: (text) => written.push(text) });
  await site.import({ graph: site.freshName(), files: saved({ "people.csv": "id,age\na,1\n" }), onProgress: bar.show });
  bar.note("A note.");
  const drawn = written.filter((text) => text.includes("█")).map((text) => text.split("█ ").at(-1));
  expect(drawn).toEqual(isTTY ? ["100% Examining people.csv", "100% Loading people.csv"] : []);
  expect(written.at(-1)).toBe("Note: A note.\n");
});
