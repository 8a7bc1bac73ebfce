import type { Catalog } from "../../model/catalog/catalog.js";
import { type PlacedSchedule, schedulesOf } from "../../model/definitions/schedules.js";
import { HopgateError } from "../../model/errors/error.js";
import type { StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { accountsOf, ROOT } from "../access/accounts.js";
import { DEFAULT_HEARTBEAT_MS, Heartbeat } from "../jobs/heartbeat.js";
import { nextRunOf, SCHEDULED_RUNS, type ScheduledRun, withFate } from "../jobs/timetable.js";
import type { ExecuteRequest } from "./request.js";

/** How long a gateway may take to notice a new schedule. */
const LOOK_INTERVAL_MS = 5000;
const SAVE_TIMEOUT_MS = 5000;

interface Due extends PlacedSchedule {
  readonly at: number;
}

/** Runs scheduled jobs. Every gateway has one, and a run goes to the one whose transaction claims it first. */
export class Scheduler {
  readonly #heartbeat = new Heartbeat(DEFAULT_HEARTBEAT_MS, () => this.#beat());
  readonly #closing = new AbortController();
  readonly #running = new Map<string, Promise<void>>();
  #nextLook = Date.now() + LOOK_INTERVAL_MS;

  constructor(
    private readonly adapter: StorageAdapter,
    private readonly execute: (request: ExecuteRequest) => Promise<unknown>,
  ) {}

  /** Starts what is due at `now`. Returns the runs, which never fail. */
  async startDue(now: number): Promise<Promise<void>[]> {
    const { signal } = this.#closing;
    this.#nextLook = now + LOOK_INTERVAL_MS;
    const coming = await transact(this.adapter, { access: "read" }, signal, (transaction) =>
      this.#coming(transaction, now),
    );
    this.#nextLook = Math.min(this.#nextLook, ...coming.map(({ at }) => at));
    if (coming.every(({ at }) => at > now)) return [];
    const { claimed, catalog } = await transact(this.adapter, { access: "write" }, signal, async (transaction) => ({
      claimed: await this.#claim(transaction, now),
      catalog: transaction.catalog,
    }));
    return claimed.map((due) => {
      const { id } = due.schedule;
      const run = this.#run(due, catalog, now).finally(() => this.#running.delete(id));
      this.#running.set(id, run);
      return run;
    });
  }

  /** Cancels the runs, and waits until that is stored. */
  async close(): Promise<void> {
    this.#closing.abort(new HopgateError("CANCELLED", "Its gateway shut down."));
    await this.#heartbeat.stop();
    await Promise.all(this.#running.values());
  }

  async #beat(): Promise<void> {
    if (Date.now() >= this.#nextLook) await this.startDue(Date.now());
  }

  /** The next run of each schedule. One whose last run goes on is looked at again at the next beat. */
  async #coming(transaction: Transaction, now: number): Promise<Due[]> {
    const schedules = schedulesOf(transaction.catalog);
    const runs = schedules.length > 0 ? await SCHEDULED_RUNS.all(transaction, this.#closing.signal) : [];
    return schedules.flatMap((placed) => {
      const { id } = placed.schedule;
      const last = runs.find(({ scheduleId }) => scheduleId === id);
      const at = nextRunOf(placed.schedule, last);
      if (at === undefined) return [];
      const goesOn = this.#running.has(id) || (last && withFate(last).status === "RUNNING");
      return [{ ...placed, at: goesOn ? Math.max(at, now + 1) : at }];
    });
  }

  /** Also forgets the runs of schedules that are gone. */
  async #claim(transaction: Transaction, now: number): Promise<Due[]> {
    const { signal } = this.#closing;
    const claimed = (await this.#coming(transaction, now)).filter(({ at }) => at <= now);
    const ids = new Set(schedulesOf(transaction.catalog).map(({ schedule }) => schedule.id));
    for (const { scheduleId } of await SCHEDULED_RUNS.all(transaction, signal)) {
      if (!ids.has(scheduleId)) await SCHEDULED_RUNS.delete(transaction, scheduleId, signal);
    }
    for (const { id } of claimed.map(({ schedule }) => schedule)) {
      await SCHEDULED_RUNS.set(
        transaction,
        id,
        { scheduleId: id, startedAt: now, seenAt: Date.now(), status: "RUNNING" },
        signal,
      );
    }
    return claimed;
  }

  async #run({ graph, schedule }: Due, catalog: Catalog, startedAt: number): Promise<void> {
    const { id, owner, body } = schedule;
    const note = (status: ScheduledRun["status"], error?: string): Promise<void> =>
      this.#save({ scheduleId: id, startedAt, seenAt: Date.now(), status, ...(error && { error }) });
    const heartbeat = new Heartbeat(DEFAULT_HEARTBEAT_MS, () => note("RUNNING"));
    let failure: string | undefined;
    try {
      if (owner.name !== ROOT && accountsOf(catalog).user.get(owner.name)?.createdAt !== owner.createdAt) {
        throw new HopgateError("UNAUTHENTICATED", `Its owner "${owner.name}" has been dropped or renamed.`);
      }
      const principal = { kind: "user", name: owner.name } as const;
      await this.execute({ text: body, language: "GQL", graph: graph.name, principal, signal: this.#closing.signal });
    } catch (error) {
      failure = error instanceof HopgateError ? error.message : "An internal error.";
    }
    await heartbeat.stop();
    // If this fails, the run is soon taken for dead.
    await note(failure === undefined ? "FINISHED" : "FAILED", failure).catch(() => {});
  }

  /** It has a signal of its own, because it must go through while the gateway closes. */
  #save(run: ScheduledRun): Promise<void> {
    const signal = AbortSignal.timeout(SAVE_TIMEOUT_MS);
    return transact(this.adapter, { access: "write" }, signal, (transaction) =>
      SCHEDULED_RUNS.set(transaction, run.scheduleId, run, signal),
    );
  }
}
