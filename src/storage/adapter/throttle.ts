import { setMaxListeners } from "node:events";
import { hasCode } from "../../model/errors/error.js";

const FIRST_LIMIT = 16;
/** A graph whose limit has grown to this needs none. */
const LAST_LIMIT = 32;
/** These balance where one attempt in eight is lost, so rarer conflicts hold nobody back. */
const AFTER_COMMIT = 1.05;
const AFTER_CONFLICT = 0.7;
/** A writer that takes longer gives up its place, so that a slow one holds nobody back. */
const LONGEST_TURN_MS = 50;

/** By store, and then by graph. Only a graph whose writers have lost to each other lately has one. */
const throttles = new WeakMap<object, Map<string | undefined, Throttle>>();

/**
 * Runs one attempt at a write. Writers that keep failing each other get less done than one alone would, so each
 * conflict lowers how many of a graph's writers run at once, and each commit raises that a little.
 */
export async function throttled<T>(
  store: object,
  graph: string | undefined,
  signal: AbortSignal,
  attempt: () => Promise<T>,
): Promise<T> {
  const byGraph = throttles.get(store) ?? new Map<string | undefined, Throttle>();
  throttles.set(store, byGraph);
  const throttle = byGraph.get(graph);
  const endTurn = throttle && (await throttle.takeTurn(signal));
  try {
    const result = await attempt();
    if (throttle) throttle.limit *= AFTER_COMMIT;
    if (throttle && throttle.limit >= LAST_LIMIT && byGraph.get(graph) === throttle) byGraph.delete(graph);
    return result;
  } catch (error) {
    if (!hasCode(error, "CONFLICT")) throw error;
    const current = byGraph.get(graph);
    if (current) current.limit = Math.max(1, current.limit * AFTER_CONFLICT);
    else byGraph.set(graph, new Throttle());
    throw error;
  } finally {
    endTurn?.();
  }
}

class Throttle {
  limit = FIRST_LIMIT;
  private running = 0;
  private readonly waiting = new Set<() => void>();

  /** Gives the function that ends the turn. */
  takeTurn(signal: AbortSignal): Promise<() => void> {
    signal.throwIfAborted();
    // Any number of writers may share a signal.
    setMaxListeners(0, signal);
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        signal.removeEventListener("abort", giveUp);
        resolve(this.startTurn());
      };
      const giveUp = (): void => {
        this.waiting.delete(admit);
        reject(signal.reason);
      };
      signal.addEventListener("abort", giveUp);
      this.waiting.add(admit);
      this.admitNext();
    });
  }

  private startTurn(): () => void {
    let isOver = false;
    const end = (): void => {
      if (isOver) return;
      isOver = true;
      clearTimeout(timer);
      this.running--;
      this.admitNext();
    };
    const timer = setTimeout(end, LONGEST_TURN_MS);
    this.running++;
    return end;
  }

  private admitNext(): void {
    for (const admit of this.waiting) {
      if (this.running + 1 > this.limit) return;
      this.waiting.delete(admit);
      admit();
    }
  }
}
