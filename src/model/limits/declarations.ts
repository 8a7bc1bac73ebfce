/** The one list of limits. The options of `open`, the flags of `serve` and the table in the docs are made from it. */
import { getHeapStatistics } from "node:v8";
import { HopgateError } from "../errors/error.js";

export const MEBIBYTE = 1024 * 1024;
const WEEK_MS = 7 * 24 * 60 * 60 * 1000;

/** A share of Node's heap, in bytes. What is cached is bounded so, since a count of entries says nothing of their size. */
export function heapShare(share: number): number {
  return Math.floor(share * getHeapStatistics().heap_size_limit);
}

/** An option is in milliseconds, bytes or things, and its flag in that many times as much. */
export const UNIT_SIZES = { seconds: 1000, MiB: MEBIBYTE, count: 1 } as const;

export interface LimitDeclaration {
  readonly flag: string;
  readonly unit: keyof typeof UNIT_SIZES;
  readonly summary: string;
  readonly default: number;
  /** For a default that depends on the machine. */
  readonly defaultInWords?: string;
  /** 1, unless 0 has a meaning. */
  readonly least?: 0;
  /** Where more would break Node itself. */
  readonly most?: number;
}

export const LIMITS = {
  timeoutMs: {
    flag: "--timeout",
    unit: "seconds",
    summary: "the time limit of a statement",
    default: 60_000,
    most: WEEK_MS,
  },
  expressionTimeoutMs: {
    flag: "--expression-timeout",
    unit: "seconds",
    summary: "the time that one expression may take for one row",
    default: 1000,
    most: WEEK_MS,
  },
  streamTimeoutMs: {
    flag: "--stream-timeout",
    unit: "seconds",
    summary: "how long a stream waits for its client to take the next batch",
    default: 300_000,
    most: WEEK_MS,
  },
  maxBodyBytes: {
    flag: "--max-body",
    unit: "MiB",
    summary: "the size of a request body, a WebSocket message or a batch of an import",
    default: 16 * MEBIBYTE,
    most: 500 * MEBIBYTE,
  },
  maxUploadBytes: {
    flag: "--max-upload",
    unit: "MiB",
    summary: "the size of the files of one import from the console",
    default: 256 * MEBIBYTE,
  },
  maxTextLength: {
    flag: "--max-text",
    unit: "count",
    summary: "the characters in the text of a request",
    default: 8_000_000,
  },
  maxTokens: {
    flag: "--max-tokens",
    unit: "count",
    summary: "the words and symbols in the text of a request, and in its GraphQL document",
    default: 500_000,
  },
  maxStatements: {
    flag: "--max-statements",
    unit: "count",
    summary: "the statements in a request",
    default: 20_000,
  },
  maxNesting: {
    flag: "--max-nesting",
    unit: "count",
    summary: "how deep brackets may nest in a text, and lists and records in a computed value",
    default: 128,
    most: 1000,
  },
  maxPathDepth: {
    flag: "--max-path-depth",
    unit: "count",
    summary: "the largest number of hops that a pattern or a search may name",
    default: 100_000,
  },
  maxValueBytes: {
    flag: "--max-value",
    unit: "MiB",
    summary: "the size of one computed value",
    default: 256 * MEBIBYTE,
  },
  maxResultBytes: {
    flag: "--max-result",
    unit: "MiB",
    summary: "the size of a result, or of one batch of a stream, as JSON",
    default: 256 * MEBIBYTE,
    most: 500 * MEBIBYTE,
  },
  maxRows: {
    flag: "--max-rows",
    unit: "count",
    summary: "the rows in a result, and those that one sort, grouping, join, search or write holds",
    default: 5_000_000,
    most: 16_000_000,
  },
  maxMemoryBytes: {
    flag: "--max-memory",
    unit: "MiB",
    summary: "the memory for one statement",
    default: heapShare(1 / 3),
    defaultInWords: "a third of Node's heap",
  },
  maxTotalMemoryBytes: {
    flag: "--max-total-memory",
    unit: "MiB",
    summary: "the memory for all running statements together",
    default: heapShare(1 / 2),
    defaultInWords: "half of Node's heap",
  },
  maxRunning: {
    flag: "--max-running",
    unit: "count",
    summary: "the requests that run at once",
    default: 256,
  },
  maxRunningPerUser: {
    flag: "--max-running-per-user",
    unit: "count",
    summary: "the requests of one user that run at once",
    default: 128,
  },
  maxQueued: {
    flag: "--max-queued",
    unit: "count",
    summary: "the requests that wait for their turn, of which one user may have half",
    default: 2000,
    least: 0,
  },
  queueTimeoutMs: {
    flag: "--queue-timeout",
    unit: "seconds",
    summary: "how long a request waits for its turn",
    default: 10_000,
    most: WEEK_MS,
  },
  maxTransactions: {
    flag: "--max-transactions",
    unit: "count",
    summary: "the transactions that are open over several requests, each of which holds a connection",
    default: 8,
    least: 0,
  },
  maxTransactionsPerUser: {
    flag: "--max-transactions-per-user",
    unit: "count",
    summary: "those of one user",
    default: 6,
  },
  transactionIdleMs: {
    flag: "--transaction-idle",
    unit: "seconds",
    summary: "how long such a transaction waits for its next request",
    default: 10_000,
    most: WEEK_MS,
  },
  transactionTimeoutMs: {
    flag: "--transaction-timeout",
    unit: "seconds",
    summary: "how long it may last in all",
    default: 60_000,
    most: WEEK_MS,
  },
  maxSubscriptionsPerUser: {
    flag: "--max-subscriptions-per-user",
    unit: "count",
    summary: "the open subscriptions of one user",
    default: 1000,
    least: 0,
  },
} as const satisfies Record<string, LimitDeclaration>;

export type LimitName = keyof typeof LIMITS;

/** Times are in milliseconds and sizes in bytes. `docs/operations.md` explains each. */
export type Limits = { readonly [Name in LimitName]: number };

export const DECLARED_LIMITS = Object.entries(LIMITS) as readonly (readonly [LimitName, LimitDeclaration])[];

export function rangeOf(declaration: LimitDeclaration): { readonly least: number; readonly most: number } {
  return { least: declaration.least ?? 1, most: declaration.most ?? Number.MAX_SAFE_INTEGER };
}

/** The limits among some options, with the defaults for the rest. */
export function limitsOf(options: Partial<Limits>): Limits {
  const entries = DECLARED_LIMITS.map(([name, declaration]) => {
    const value = options[name] ?? declaration.default;
    const { least, most } = rangeOf(declaration);
    if (typeof value === "number" && value >= least && value <= most) return [name, value];
    throw new HopgateError("INVALID_VALUE", `${name} must be a number from ${least} to ${most}, not ${value}.`);
  });
  return Object.fromEntries(entries);
}

export const DEFAULT_LIMITS = limitsOf({});

/** A limit as a refusal names it, with the flag that changes it: `16 MiB (--max-body)`. */
export function describeLimit(limits: Limits, name: LimitName): string {
  const { flag, unit } = LIMITS[name];
  const amount = Math.round((1000 * limits[name]) / UNIT_SIZES[unit]) / 1000;
  return `${amount}${{ seconds: " s", MiB: " MiB", count: "" }[unit]} (${flag})`;
}
