/** Queries of a user with a rule on a property, against root's with the same filter written by hand. */
import { type Database, open } from "hopgate";
import { race, time } from "../measure.js";
import { costLine } from "../report.js";
import type { Row } from "./row.js";

const GRAPH = "ruled";
const TASKS = 30_000;
const TEAM = "team0";
const MEMBER = { kind: "user", name: "ruled_member", claims: { team: TEAM } } as const;
const MOST_COST = 1.3;

const SETUP = `
  CREATE OR REPLACE GRAPH ${GRAPH} { NODE Task ({team STRING, points INT32}), EDGE dependsOn (Task)-[]->(Task) };
  USE ${GRAPH};
  CREATE INDEX by_team ON NODE Task (team);
  FOR i IN range(0, ${TASKS - 1})
    INSERT (:Task {_id: CAST(i AS STRING), team: 'team' || CAST(i % 4 AS STRING), points: i % 13});
  FOR i IN range(0, ${TASKS - 1}) FOR k IN [1, 4, 8]
    MATCH (a {_id: CAST(i AS STRING)}), (b {_id: CAST((i * 5 + k) % ${TASKS} AS STRING)}) INSERT (a)-[:dependsOn]->(b);
  CREATE USER IF NOT EXISTS ${MEMBER.name};
  GRANT ["READ"] ON ${GRAPH} TO ${MEMBER.name};
  CREATE RULE own ON NODE Task USING (this.team = claim('team'))`;

/** Each takes the way to write a task's pattern. */
const QUERIES: Readonly<Record<string, (task: (name: string) => string) => string>> = {
  "look-up": (task) => `MATCH ${task("t")} WHERE t._id = $id RETURN t`,
  "top ten": (task) => `MATCH ${task("t")} WHERE t.points % 2 = 1 RETURN t._id ORDER BY t.points DESC, t._id LIMIT 10`,
  "count of edges": (task) => `MATCH ${task("a")}-[:dependsOn]->${task("b")} RETURN count(*)`,
  reach: (task) => `MATCH ${task("a")} (()-[:dependsOn]->${task("x")})+ (b) WHERE a._id = $id RETURN count(DISTINCT b)`,
};
const IDS = Array.from({ length: 20 }, (_, index) => String(40 * (index + 1)));

async function rowsOf(database: Database, text: string, id: string, principal?: typeof MEMBER): Promise<string> {
  const { tables } = await database.query({ text, graph: GRAPH, params: { id, team: TEAM }, principal });
  return JSON.stringify(tables[0]?.rows);
}

export const rowRules: Row = async (site, report) => {
  for (const [place, options] of [
    ["in SQL", { cacheBytes: 0 }],
    ["in memory", {}],
  ] as const) {
    const database = await open(site.storage, options);
    try {
      if (place === "in SQL") await database.execute({ text: SETUP });
      for (const [title, textOf] of Object.entries(QUERIES)) {
        const name = `${title} under a rule, ${place}`;
        if (!site.wants(name)) continue;
        const [ruled, byHand] = [textOf((task) => `(${task}:Task)`), textOf((task) => `(${task}:Task {team: $team})`)];
        const times = await race(name, {
          inputs: IDS,
          hopgate: (id) => time(() => rowsOf(database, ruled, id, MEMBER)),
          peer: [(id) => time(() => rowsOf(database, byHand, id))],
          agree: (ours, theirs) => ours === theirs,
        });
        report(costLine(name, "a filter by hand", times, MOST_COST));
      }
    } finally {
      await database.close();
    }
  }
};
