import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, it } from "vitest";
import { Database } from "../../src/database/engine/database.js";
import { ON_SNAPSHOT, STORES, type Store } from "../support/stores.js";
import { type Case, casesOfFile, casesOfPage } from "./cases.js";
import { check } from "./check.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const root = join(here, "../..");
const filesIn = (folder: string, extension: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(extension));

function describeCases(name: string, cases: Case[], stores: readonly Store[]) {
  if (cases.length === 0) return;
  describe.each(stores)(`${name} on $name`, (store) => {
    let database: Database;
    beforeAll(async () => {
      database = await Database.open(await store.open(), store.options);
    });
    afterAll(() => database.close());
    for (const each of cases) it(`line ${each.line}: ${each.text.slice(0, 70)}`, () => check(database, each));
  });
}

for (const file of filesIn(here, ".txt")) {
  const language = ({ gql: "GQL", uql: "UQL" } as const)[file.slice(0, 3)];
  describeCases(file, casesOfFile(readFileSync(join(here, file), "utf8"), language), [...STORES, ON_SNAPSHOT]);
}

for (const page of filesIn(join(root, "docs"), ".md").map((file) => join("docs", file))) {
  describeCases(page, casesOfPage(readFileSync(join(root, page), "utf8")), [...STORES.slice(0, 2), ON_SNAPSHOT]);
}
