import type { Statement } from "./wire.js";

export type Settings = Readonly<Record<string, string>>;

/**
 * Compiling a statement takes longer than it saves, and the next two fix the text forms that the codecs read. A
 * database's own time limits would end the waits, streams and loads that Hopgate limits itself.
 */
const SETTINGS: Settings = {
  jit: "off",
  extra_float_digits: "1",
  bytea_output: "hex",
  lock_timeout: "0",
  idle_in_transaction_session_timeout: "0",
};

/** Expressions that apply the settings to one transaction, because a pooler would lose them or pass them on. */
export const SET_LOCALLY: readonly string[] = [
  ...Object.entries(SETTINGS).map(([name, value]) => `set_config('${name}', '${value}', true)`),
  // It came with Postgres 17.
  "CASE WHEN current_setting('transaction_timeout', true) <> '0' THEN set_config('transaction_timeout', '0', true) END",
];

/** Begins a transaction of Hopgate's own upkeep, which takes as long as it takes. */
export const BEGIN_UPKEEP: readonly Statement[] = [
  { text: "BEGIN ISOLATION LEVEL READ COMMITTED READ WRITE" },
  { text: `SELECT set_config('statement_timeout', '0', true), ${SET_LOCALLY.join(", ")}` },
];

/** For the whole life of a connection that reaches Postgres directly. */
export function sessionSettings(hasTransactionTimeout: boolean): Settings {
  const limits = { statement_timeout: "0", idle_session_timeout: "0" };
  return { ...SETTINGS, ...limits, ...(hasTransactionTimeout && { transaction_timeout: "0" }) };
}
