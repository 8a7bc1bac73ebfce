import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { Database } from "../../src/database/engine/database.js";
import { Scheduler } from "../../src/database/engine/scheduler.js";
import { nextRunOf } from "../../src/database/jobs/timetable.js";
import { STORES } from "../support/stores.js";

const HOUR = 3_600_000;

describe.each(STORES.slice(0, 2))("scheduled jobs on $name", (store) => {
  let database: Database;
  let schedulers: Scheduler[];
  const run = async (text, user?) => {
    const principal = user && { kind: "user", name: user };
    return (await database.execute({ text, graph: "log", principal })).tables[0]?.rows;
  };
  const ticks = async () => (await run("MATCH (t:Tick) RETURN t.by")).flat();
  const lastRun = async () => (await run("SHOW SCHEDULED JOB tick"))[0].slice(-2);
  /** Two gateways look at the same moment. */
  const advance = async (hours) => {
    const now = Date.now() + hours * HOUR;
    const started = await Promise.all(schedulers.map((scheduler) => scheduler.startDue(now)));
    await Promise.all(started.flat());
  };
  const CREATE = "CREATE SCHEDULED JOB tick ON GRAPH log SCHEDULE EVERY 1 HOUR AS 'INSERT (:Tick {by: SESSION_USER})'";

  beforeEach(async () => {
    database = await Database.open(await store.open());
    schedulers = [1, 2].map(() => new Scheduler(database.services.adapter, (request) => database.execute(request)));
    await run("CREATE GRAPH log ANY");
  });
  afterEach(async () => {
    await Promise.all(schedulers.map((scheduler) => scheduler.close()));
    await database.close();
  });

  test("a run goes to one gateway, makes up for all that were missed, and stops while paused", async () => {
    await run(CREATE);
    await advance(0.5);
    expect(await ticks()).toEqual([]);
    await advance(5);
    await advance(5.5);
    expect(await ticks()).toEqual(["root"]);
    expect(await lastRun()).toEqual(["FINISHED", null]);
    await run("PAUSE SCHEDULED JOB tick");
    await advance(7);
    expect(await ticks()).toHaveLength(1);
    await run("RESUME SCHEDULED JOB tick");
    await advance(8);
    await run("DROP SCHEDULED JOB tick");
    await advance(10);
    expect(await ticks()).toHaveLength(2);
  });

  test("it runs with the rights that its creator has then, and never with those of a namesake", async () => {
    const account =
      "CREATE USER ann PASSWORD 'a long password'; GRANT ['READ', 'INSERT', 'SHOW_JOB', 'STOP_JOB'] ON log TO ann";
    await run(account);
    await run(CREATE, "ann");
    await advance(2);
    await run("REVOKE ['INSERT'] ON log FROM ann");
    await advance(4);
    expect(await lastRun()).toEqual(["FAILED", expect.stringContaining("lacks the privilege INSERT")]);
    await run(`DROP USER ann; ${account}`);
    await advance(6);
    expect(await lastRun()).toEqual(["FAILED", expect.stringContaining("has been dropped")]);
    expect(await ticks()).toEqual(["ann"]);
  });

  test.each([
    ["CRON '* * * * * *'", "five valid fields"],
    ["CRON '61 * * * *'", "five valid fields"],
    ["CRON '0 0 30 2 *'", "no time that will come"],
    ["EVERY 0 DAYS", "from 1 second"],
    ["EVERY 1 WEEK", "Expected one of SECOND"],
  ])("refuses %s", async (timetable, message) => {
    await expect(run(`CREATE SCHEDULED JOB bad SCHEDULE ${timetable} AS 'RETURN 1'`)).rejects.toThrow(message);
  });
});

test("a cron expression is read in UTC", () => {
  const schedule = { timetable: { cron: "30 2 * * MON" }, paused: false, since: Date.parse("2030-01-01T12:00Z") };
  expect(nextRunOf(schedule as never, undefined)).toBe(Date.parse("2030-01-07T02:30Z"));
});
