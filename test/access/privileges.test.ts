import type { Database } from "hopgate";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { NEEDS } from "../../src/database/access/command-needs.js";
import type { Principal } from "../../src/database/access/principal.js";
import { changesData, unitsOf } from "../../src/database/engine/script.js";
import { parse } from "../../src/query/language/parse.js";
import { addPolicies, openSite, PRIVILEGES, settingsGiving } from "./site.js";
import { COMMANDS, FAILING, QUERIES } from "./statement-table.js";

const holding = (policies: readonly string[]): Principal => ({
  kind: "external",
  name: "jwt:tester",
  policies,
  expiresAt: Infinity,
});

let database: Database;
beforeAll(async () => {
  database = await openSite();
  await addPolicies(database);
});
afterAll(() => database.close());

const outcome = (text: string, principal: Principal, target = database) =>
  target.execute({ text, graph: "site", principal }).then(
    () => "done",
    (error) => error.code,
  );

test("the table has every kind of command, each under its own kind", () => {
  expect(Object.keys(COMMANDS).sort()).toEqual(Object.keys(NEEDS).sort());
  for (const [kind, entries] of Object.entries(COMMANDS)) {
    expect(entries).not.toEqual([]);
    for (const [text] of entries) expect(parse(text).statements.at(-1)).toMatchObject({ commands: [{ kind }] });
  }
});

const entries = [...QUERIES, ...Object.values(COMMANDS).flat()].map(([text, ...needs]) => ({ text, needs }));
test.each(entries)("$text needs $needs", async ({ text, needs }) => {
  const alone = PRIVILEGES.filter((held) => needs.some((need) => need !== held)).map((held) => [held]);
  const allButOne = needs.map((missing) => ["elsewhere", ...PRIVILEGES.filter((held) => held !== missing)]);
  for (const policies of [...alone, ...allButOne]) {
    // A schedule is named without its graph, so one that the user cannot see is unknown.
    const isUnseen = text.endsWith("JOB daily") && !policies.includes("SHOW_JOB");
    expect(await outcome(text, holding(policies)), `with ${policies}`).toBe(isUnseen ? "UNKNOWN_NAME" : "FORBIDDEN");
  }
  expect(await outcome(text, { kind: "user", name: "nobody" })).toBe("UNAUTHENTICATED");

  if (!unitsOf(parse(text).statements).some(changesData)) {
    expect(await outcome(text, holding(needs))).toBe(FAILING[text] ?? "done");
    return;
  }
  const fresh = await openSite();
  onTestFinished(() => fresh.close());
  await fresh.execute({ text: "CREATE USER tester" });
  await fresh.execute({
    text: 'grant().user("tester").params($settings)',
    params: { settings: settingsGiving(needs) },
  });
  expect(await outcome(text, { kind: "user", name: "tester" }, fresh)).toBe(FAILING[text] ?? "done");
});
