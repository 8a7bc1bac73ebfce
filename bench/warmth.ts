import { setTimeout as sleep } from "node:timers/promises";
import type { Rows } from "./graphql-server.js";

/** `EXPLAIN` has this word once a statement runs on the graph in memory. */
const WARM_WORD = "SNAPSHOT";
const POLL_MS = 25;

/** Gives the plan of a statement, which also has the gateway load what that statement needs. */
export type Explain = () => Promise<Rows>;

/** Waits until all the statements are warm, and returns those that still are not when its patience ends. */
export async function untilWarm(statements: readonly Explain[], patienceMs: number): Promise<Explain[]> {
  let cold = [...statements];
  for (const giveUpAt = performance.now() + patienceMs; ; await sleep(POLL_MS * cold.length)) {
    const asked = cold;
    cold = [];
    for (const explain of asked) if (!String(await explain()).includes(WARM_WORD)) cold.push(explain);
    if (cold.length === 0 || performance.now() > giveUpAt) return cold;
  }
}
