import type { Expression } from "../expression.js";

/** Ids are strings of digits, however they were written. */
export type OperationsCommand =
  | { readonly kind: "showJobs"; readonly id?: string }
  | { readonly kind: "stopJob"; readonly id: string }
  /** Without `id`, every job of the graph that has ended. */
  | { readonly kind: "clearJobs"; readonly id?: string }
  | { readonly kind: "showProcesses" }
  /** Gives a parameter its value for the request's later statements. */
  | { readonly kind: "setParameter"; readonly name: string; readonly value: Expression; readonly ifNotExists: boolean }
  | { readonly kind: "showSessions" }
  | { readonly kind: "showTransactions" }
  /** Without `id`, every other process. */
  | { readonly kind: "killProcess"; readonly id?: string }
  | { readonly kind: "showCache" }
  /** The snapshot is the one cache. `part` tells which of the reference's three was named. */
  | {
      readonly kind: "controlCache";
      readonly part: "graph" | "node" | "edge";
      readonly action: "turnOn" | "turnOff" | "warmup" | "clear";
    }
  /** `STATS` and `stats()`. */
  | { readonly kind: "showStatistics" }
  /** A statement of the reference that Hopgate lacks. `feature` completes "Hopgate does not support …". */
  | { readonly kind: "unsupported"; readonly feature: string };
