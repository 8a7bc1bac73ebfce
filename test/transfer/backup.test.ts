import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { scratchDirectory } from "../support/scratch.js";
import { Site, saved, WAYS } from "./site.js";

const TYPE = `{
  NODE Port ({name STRING NOT NULL UNIQUE, code STRING, at POINT, mood LIST<FLOAT>}),
  EDGE Lane (:Port)-[{km INT32, ref STRING}]->(:Port)
}`;
const DEFINITIONS = [
  "INSERT (:Port {name: 'Alder Quay', code: 'a', mood: [1, 0]})-[:Lane {km: 3, ref: 'x'}]->(:Port {name: 'Elm', code: 'e'})",
  "ALTER NODE Port ADD CONSTRAINT NODE KEY ON code",
  "ALTER EDGE * ADD CONSTRAINT EDGE KEY ON ref STRING",
  "CREATE INDEX folded ON NODE Port (lower(name), code(4))",
  "CREATE INDEX by_km ON EDGE Lane (km)",
  "CREATE SPATIAL INDEX near ON NODE Port (at)",
  "CREATE FULLTEXT words ON NODE Port (name)",
  "CREATE VECTOR INDEX moods ON NODE Port (mood) OPTIONS {similarity_function: 'COSINE', dimensions: 2}",
  `CREATE PROCEDURE within ($most INT, $codes LIST<STRING>) RETURNS (km DOUBLE) COMMENT 'Short lanes'
   AS 'MATCH (p)-[l:Lane WHERE l.km <= $most]->() WHERE p.code IN $codes RETURN l.km'`,
  `CREATE TRIGGER tidy ON NODE Port COMMENT 'Loud' BEFORE INSERT CALL "$entity CALL { LET entity.name = upper(entity.name) }"`,
];
const SHOWN = ["NODE", "EDGE"]
  .flatMap((kind) =>
    ["INDEX", "FULLTEXT", "VECTOR INDEX", "CONSTRAINT", "TRIGGER"].map((what) => `SHOW ${kind} ${what}`),
  )
  .concat("SHOW PROCEDURE");

async function define(site: Site) {
  await site.rows("default", `CREATE GRAPH ports ${TYPE}`);
  for (const text of DEFINITIONS) await site.database.execute({ graph: "ports", text, wait: true });
}

async function shown(site: Site, graph: string) {
  const all = [];
  for (const text of SHOWN) {
    const [table] = (await site.database.execute({ graph, text })).tables;
    all.push(table?.rows.map((row) => row.filter((_, index) => table.columns[index] !== "id")));
  }
  return all;
}

describe.each(WAYS.slice(1, 3))("a backup $name", (way) => {
  const site = new Site(way);
  beforeAll(() => define(site));

  test.each(["tables", "g.jsonl", "g.graphml"])(
    "brings back the definitions through %s, and they work",
    async (file) => {
      const [out, graph] = [join(scratchDirectory(), file), site.freshName()];
      await site.export({ graph: "ports", out });
      await site.import({ graph, files: [out] });
      expect(site.notes).toEqual([]);
      await site.import({ graph, files: [out], mode: "sync" });
      expect(await shown(site, graph)).toEqual(await shown(site, "ports"));
      expect(await site.contents(graph)).toEqual(await site.contents("ports"));
      expect(await site.rows(graph, "CALL within(5, ['a']) YIELD km RETURN km")).toEqual([[3]]);
      expect(await site.rows(graph, "MATCH (p:Port WHERE ~words CONTAINS 'quay') RETURN p.code")).toEqual([["a"]]);
      expect(await site.rows(graph, "INSERT (p:Port {name: 'oak', code: 'o'}) RETURN p.name")).toEqual([["OAK"]]);
      await expect(site.rows(graph, "INSERT (:Port {name: 'Yew', code: 'a'})")).rejects.toThrow("is broken");
    },
  );

  test("whose rows break its constraints loads nothing", async () => {
    const out = join(scratchDirectory(), "g.jsonl");
    await site.export({ graph: "ports", out });
    writeFileSync(out, readFileSync(out, "utf8").replace('"Elm"', '"Alder Quay"'));
    for (const dryRun of [true, false]) {
      await expect(site.import({ graph: "broken", files: [out], dryRun })).rejects.toThrow("two nodes have");
    }
    expect(await site.definition("broken")).toBeUndefined();
  });

  test("keeps declared labels and id spaces", async () => {
    const [out, person] = [join(scratchDirectory(), "g.jsonl"), saved({ "person.csv": "id\n1\n" })];
    await site.import({ graph: "loose", files: person, open: true, idSpaces: true });
    await site.rows("loose", "CREATE NODE LABEL frog");
    await site.export({ graph: "loose", out });
    await site.import({ graph: "copy", files: [out] });
    expect(await site.rows("copy", "SHOW NODE LABEL")).toEqual(await site.rows("loose", "SHOW NODE LABEL"));
    expect(await site.import({ graph: "copy", files: person, mode: "upsert" })).toMatchObject({ updated: 1 });
  });
});

describe("a user", () => {
  const site = new Site();
  const principal = { kind: "user", name: "ann" } as const;
  beforeAll(async () => {
    await define(site);
    await site.rows("default", "CREATE GRAPH mine {}; CREATE USER ann; GRANT ['READ'] ON ports TO ann");
    await site.rows("default", "GRANT ['INSERT', 'UPSERT', 'CREATE_SCHEMA', 'CREATE_PROPERTY'] ON mine TO ann");
  });

  test("exports no definition that they may not see, and is told", async () => {
    const [out, notes] = [join(scratchDirectory(), "g.jsonl"), [] as string[]];
    await site.export({ graph: "ports", out, principal, notify: (note) => notes.push(note) });
    expect(readFileSync(out, "utf8")).not.toMatch(/within|tidy|folded/);
    expect(notes).toContainEqual(expect.stringContaining("without procedures"));
  });

  test("restores none that they may not make, and syncs only if they may delete", async () => {
    const out = join(scratchDirectory(), "g.jsonl");
    await site.export({ graph: "ports", out });
    expect(await site.import({ graph: "mine", files: [out], principal })).toMatchObject({ nodes: 2 });
    expect((await shown(site, "mine")).flat()).toEqual([]);
    expect(site.notes).toContainEqual(expect.stringMatching(/triggers are left out.*ALTER_SCHEMA/));
    await expect(site.import({ graph: "mine", files: [out], principal, mode: "sync" })).rejects.toThrow("DELETE");
  });
});
