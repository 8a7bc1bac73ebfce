import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { openPostgres } from "../../adapters/postgres/index.js";
import { Database, type DatabaseOptions } from "../../src/database/engine/database.js";
import { outcomeOf } from "../pushdown/outcome.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { insertion, randomQuery, randomWrite, SCHEMAS } from "./hostile-graph.js";
import { planOf } from "./site.js";

const seed = Number(process.env.HOPGATE_DIFFERENTIAL_SEED ?? 1);
const numRuns = Number(process.env.HOPGATE_DIFFERENTIAL_RUNS ?? 80);
const graph = "hostile";

describe.each(["typed", "open"])("on a %s graph that another gateway writes to", (kind) => {
  it("compiled loops, SQL and the row operators give the same rows", { timeout: 3_600_000 }, async () => {
    const namespace = freshNamespace();
    const gateway = async (pushdown: boolean, options: DatabaseOptions) => {
      const database = await Database.open(await openPostgres(postgresUrl(), { namespace, pushdown }), options);
      onTestFinished(() => database.close());
      return database;
    };
    const loops = await gateway(true, { snapshot: "always" });
    const sql = await gateway(true, { cacheBytes: 0 });
    const rows = await gateway(false, { cacheBytes: 0 });
    await rows.execute({ text: `CREATE GRAPH ${graph} ${kind === "open" ? "ANY" : SCHEMAS}` });
    await rows.execute({ text: insertion(seed), graph });

    let whollyCompiled = 0;
    const steps = fc.sample(fc.tuple(randomQuery, fc.option(randomWrite(kind === "open"), { freq: 2 })), {
      seed,
      numRuns,
    });
    for (const [{ query, params }, write] of steps) {
      const request = { text: query.text, params, graph };
      if (write) await rows.execute({ text: write, graph });
      const [expected, ofSql, ofLoops] = await Promise.all(
        [rows, sql, loops].map((each) => outcomeOf(each, request, query.isOrdered)),
      );
      expect.soft(ofLoops, `loops: ${JSON.stringify(request)}`).toEqual(expected);
      expect.soft(ofSql, `SQL: ${JSON.stringify(request)}`).toEqual(expected);
      const plan = await planOf(loops, request);
      if (plan.startsWith("SNAPSHOT") && !plan.includes("ROWS")) whollyCompiled++;
    }
    expect(whollyCompiled).toBeGreaterThan(0.9 * numRuns);
  });
});
