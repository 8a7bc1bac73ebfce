import { Option } from "commander";
import type { OpenOptions } from "../../database/engine/open.js";
import { DEFAULT_SLOW_STATEMENT_MS, standardErrorLogger } from "../../database/monitoring/monitor.js";
import { numberBetween } from "./options.js";

const YEAR_SECONDS = 365 * 24 * 60 * 60;

export interface OperationFlags {
  readonly readStorage?: string;
  readonly maxReplicaLag?: number;
  readonly changeRetention?: number;
  readonly logLevel: string;
  readonly slowStatement: number;
  readonly publicMetrics?: boolean;
}

export function operationOptions(): Option[] {
  const seconds = (flag: string, description: string, least: number): Option =>
    new Option(`${flag} <seconds>`, description).argParser(numberBetween(least, YEAR_SECONDS));
  return [
    new Option("--read-storage <url>", "send reads to this streaming replica").env("HOPGATE_READ_STORAGE"),
    seconds("--max-replica-lag", "read from the primary while the replica is further behind (default: 5)", 0),
    seconds("--change-retention", "how long the change log keeps a change (default: a day)", 1),
    new Option("--log-level <level>", "the least that is logged, as JSON lines on standard error")
      .choices(["debug", "info", "warn", "error", "silent"])
      .env("HOPGATE_LOG_LEVEL")
      .default("warn"),
    seconds("--slow-statement", "log a request that works for this long", 0).default(DEFAULT_SLOW_STATEMENT_MS / 1000),
    new Option("--public-metrics", "serve /metrics without a login"),
  ].map((option) => option.helpGroup("Operations:"));
}

export function operationOptionsOf(flags: OperationFlags): OpenOptions {
  const inMs = (seconds: number | undefined): number | undefined =>
    seconds === undefined ? undefined : seconds * 1000;
  return {
    readStorage: flags.readStorage || undefined,
    maxReplicaLagMs: inMs(flags.maxReplicaLag),
    changeRetentionMs: inMs(flags.changeRetention),
    slowStatementMs: inMs(flags.slowStatement),
    logger: standardErrorLogger(flags.logLevel),
  };
}
