import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { consoleSite } from "./browser.js";

const site = consoleSite();

async function dropping(files: Record<string, string>, graph: string) {
  const app = await site.visit();
  const dataTransfer = await app.page.evaluateHandle((contents) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(contents)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await app.editor.dispatchEvent("dragenter", { dataTransfer });
  await app.page.getByText("Drop the files").waitFor();
  await app.editor.dispatchEvent("drop", { dataTransfer });
  await app.page.getByLabel("Into the graph").fill(graph);
  return Object.assign(app, { dialog: app.page.getByRole("dialog") });
}

test("dropped files are previewed, and loaded only when asked", async () => {
  const app = await dropping(
    { "people.csv": "id,name,age\na,Ann,31\nb,Bo,4\n", "knows.csv": "source,target\na,b\n" },
    "club",
  );
  await app.page.getByLabel("The label for people.csv").fill("Person");
  await app.dialog.getByText("Would load 2 nodes and 1 edge into club").waitFor();
  expect(await app.dialog.innerText()).toMatch(/Person\s+2 nodes\s+name string, age int/);
  expect(JSON.stringify(await site.execute("SHOW GRAPH"))).not.toContain("club");

  await app.button("Import").dblclick();
  await app.dialog.getByText("Loaded 2 nodes and 1 edge into club").waitFor();
  await app.button("Show the schema").click();
  await expect.poll(() => app.page.getByRole("article").first().innerText()).toMatch(/Person\s+2 nodes/);
  await app.page.getByRole("link", { name: "query" }).click();
  expect(await app.editor.innerText()).not.toContain("Ann");
});

test("a preview that fails loads nothing, and takes the flags that its advice names", async () => {
  const app = await dropping({ "staff.csv": "mail,zip\na@x,1234\nb@x,2345\na@x,3456\n" }, "staff");
  const flags = app.page.getByLabel("Other flags");
  await flags.fill("--from elsewhere");
  await app.dialog.getByText("--from is not a flag here").waitFor();
  await flags.fill("--id mail --type 'zip=string'");
  await app.dialog
    .getByRole("alert")
    .getByText(/^staff\.csv/)
    .waitFor();
  expect(await app.button("Import").isDisabled()).toBe(true);

  await app.page.getByLabel("Set bad rows aside").check();
  await app.button("Import").click();
  await app.dialog.getByText("It left out 1 bad row").waitFor();
  expect(String(await app.download("bad-rows.jsonl"))).toContain("3456");
  expect(await site.valueIn("staff", "MATCH (n {_id: 'a@x'}) RETURN n.zip")).toBe("1234");
});

test("a folder is dropped whole, and the preview of a sync says what it would delete", async () => {
  await site.execute(
    "CREATE GRAPH towns { NODE Town () }; USE towns; INSERT (:Town {_id: 'a'}), (:Town {_id: 'gone'})",
  );
  const folder = mkdtempSync(join(tmpdir(), "hopgate-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "Town"));
  writeFileSync(join(folder, "Town", "part-00000.csv"), "id,name\na,Ash\nb,Birch\n");
  const app = await site.visit("/#graph=towns");
  await app.editor.waitFor();
  const browser = await app.page.context().newCDPSession(app.page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await browser.send("Input.dispatchDragEvent", {
      type,
      x: 600,
      y: 400,
      data: { items: [], files: [folder], dragOperationsMask: 1 },
    });
  }
  await app.page.getByLabel("What exists already").selectOption("sync");
  await app.page.getByText("It would delete 1 node and 0 edges").waitFor();
  expect(await app.page.getByRole("dialog").innerText()).toMatch(
    /Would load 2 nodes[\s\S]*1 of them was already there/,
  );
});
