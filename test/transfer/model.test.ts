import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { scratchDirectory } from "../support/scratch.js";
import { Site, WAYS } from "./site.js";

const MODEL = `
  CREATE GRAPH work {
    NODE \`type\` ({\`a b\` STRING COMMENT 'It''s "so"' encrypt('AES128'), at POINT, mood LIST<FLOAT>}) COMMENT 'Odd',
    NODE Task ({title STRING NOT NULL, points INT32 DEFAULT 1 CHECK (points > 0), status ENUM ('todo', 'done') DEFAULT 'todo'}),
    EDGE has (Task)-[{ref INT32, lag INT32 DEFAULT 2}]->(Task | \`type\`) ON DELETE CASCADE TO _to CHECK (_from <> _to)
  } COMMENT 'All of it';
  USE work;
  ALTER NODE default ADD PROPERTY {note STRING DEFAULT 'none'};
  ALTER EDGE has ADD CONSTRAINT UNIQUE ON _to;
  ALTER EDGE * ADD CONSTRAINT EDGE KEY ON ref INT32;
  CREATE INDEX folded ON NODE Task (lower(title), status(4));
  CREATE SPATIAL INDEX near ON NODE \`type\` (at);
  CREATE FULLTEXT words ON NODE Task (title);
  CREATE VECTOR INDEX moods ON NODE \`type\` (mood) OPTIONS {similarity_function: 'COSINE', dimensions: 2};
  CREATE PROCEDURE heavy($least INT32) RETURNS (title STRING) COMMENT 'Hard' SECURITY DEFINER
    AS 'MATCH (t:Task WHERE t.points >= $least AND t.title <> "\\\\d")\n RETURN t.title';
  CREATE TRIGGER tidy ON NODE Task BEFORE SET CALL "$t CALL { LET t.title = trim(t.title) }";
  CREATE FIELD parts ON NODE Task RETURNS LIST<Task> AS 'MATCH (this)-[:has]->+(t:Task) RETURN t';
  CREATE FIELD double ON NODE Task RETURNS INT64 AS 'RETURN this.points * 2';
  CREATE ROLE member;
  CREATE RULE own ON NODE Task FOR READ, UPDATE TO member USING (this.title = claim('title')) WITH CHECK (this.points < 9);
  INSERT (:Task {_id: 'a', title: 'A', points: null})-[:has {ref: 1}]->(:Task {_id: 'b', title: 'B'})`;

describe.each(WAYS.slice(1, 3))("a model $name", (way) => {
  const site = new Site(way);
  const definitionOf = async (graph: string) =>
    String((await site.rows(graph, "SHOW CREATE GRAPH"))[0][1]).replaceAll(graph, "G");
  beforeAll(() => site.rows("default", MODEL));

  test("SHOW CREATE GRAPH prints statements that make the same definition", async () => {
    const graph = site.freshName();
    const text = await definitionOf("work");
    for (const part of [
      "DEFAULT 1",
      "CHECK (points > 0)",
      "CASCADE TO _to",
      "UNIQUE ON _to",
      "CREATE RULE",
      "DEFINER",
    ]) {
      expect(text).toContain(part);
    }
    await site.rows("default", text.replace(/\bG\b/g, graph));
    expect(await definitionOf(graph)).toBe(text);
    await site.rows(
      graph,
      "CREATE PROJECTION flat OPTIONS {nodes: {Task: ['points']}, direction: 'out'}; CREATE SCHEDULED JOB nightly SCHEDULE CRON '0 1 * * *' DISABLED AS 'RETURN 1'",
    );
    const fuller = await definitionOf(graph);
    await site.rows("default", `FORCE DROP GRAPH ${graph}; ${fuller.replace(/\bG\b/g, graph)}`);
    expect(await definitionOf(graph)).toBe(fuller);
    expect(fuller).toMatch(/CREATE PROJECTION flat.*\nCREATE SCHEDULED JOB nightly/);
  });

  test.each(["tables", "g.jsonl", "g.graphml"])(
    "a backup through %s keeps the model, and a null that has a default",
    async (file) => {
      const [out, graph] = [join(scratchDirectory(), file), site.freshName()];
      await site.export({ graph: "work", out });
      await site.import({ graph, files: [out] });
      await site.import({ graph, files: [out], mode: "sync" });
      const lines = async (name: string) => (await definitionOf(name)).split(/[,;]?\n/).sort();
      expect(await lines(graph)).toEqual(await lines("work"));
      expect(await site.contents(graph)).toEqual(await site.contents("work"));
    },
  );

  test("an import fills in defaults, and keeps checks, enumerations and unique ends", async () => {
    const graph = site.freshName();
    await site.rows("default", `CREATE GRAPH ${graph} AS COPY OF work`);
    const load = (name: string, text: string) => {
      const path = join(scratchDirectory(), name);
      writeFileSync(path, text);
      return site.import({ graph, files: [path] });
    };
    await load("Task.csv", "_id,title,points\nc,C,\nd,D,4\n");
    expect(await site.rows(graph, "MATCH (t:Task) WHERE t._id > 'b' RETURN t.points, t.status ORDER BY t._id")).toEqual(
      [
        [1, "todo"],
        [4, "todo"],
      ],
    );
    await expect(load("Task.csv", "_id,title,points\ne,E,1\nf,F,0\n")).rejects.toThrow(/line 3.*check_Task_points/);
    await expect(load("Task.csv", "_id,title,status\ne,E,lost\n")).rejects.toThrow("enum_Task_status");
    await expect(load("has.csv", "_from,_to,ref\nc,b,2\n")).rejects.toThrow("the same _to");
  });
});
