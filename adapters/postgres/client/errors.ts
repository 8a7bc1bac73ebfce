import { type ErrorCode, HopgateError } from "hopgate/adapter";
import { PostgresError } from "postgres";
import { describeLimit } from "./limits.js";

type Translation = readonly [code: ErrorCode, message: string];

const TOO_LARGE: Translation = ["LIMIT_EXCEEDED", "A value is too large to read."];
const LOST: Translation = [
  "STORAGE_UNAVAILABLE",
  "The connection to Postgres failed. Check that it is running, then try again.",
];
const RACED: Translation = ["CONFLICT", "A concurrent transaction got in the way. Nothing changed: try again."];
const REDEFINED: Translation = ["CONFLICT", "The graph's definition changed while the statement ran: try again."];
const BAD_CHARACTER: Translation = ["INVALID_VALUE", "Postgres cannot hold the character U+0000 in text."];

const NO_TLS: Translation = [
  "STORAGE_UNAVAILABLE",
  "The URL asks for TLS, which the server does not offer. Turn on ssl in Postgres, or use sslmode=disable.",
];

function endedBy(setting: string): Translation {
  return ["TIMEOUT", `Postgres ended the transaction, by its own ${setting}. Nothing changed.`];
}

export const UNDEFINED_TABLE = "42P01";
export const LOCK_NOT_AVAILABLE = "55P03";

/** By SQLSTATE, or by its first two characters, which name its class. */
const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  "08": LOST,
  "22": ["INVALID_VALUE", "A value is malformed or out of range."],
  "22003": ["ARITHMETIC_ERROR", "A number is out of range."],
  "22012": ["ARITHMETIC_ERROR", "Division by zero."],
  "22021": BAD_CHARACTER,
  "22P05": BAD_CHARACTER,
  // The engine checks for duplicates first, so only a transaction that it could not see makes one.
  "23505": RACED,
  "25006": ["READ_ONLY", "The storage is read-only here: write through a gateway on the primary server."],
  "25P03": endedBy("idle_in_transaction_session_timeout"),
  "25P04": endedBy("transaction_timeout"),
  "28": ["STORAGE_UNAVAILABLE", "Postgres refused the login. Check the user and password in the storage URL."],
  "3D000": ["STORAGE_UNAVAILABLE", "The database does not exist. Create it, or name another in the storage URL."],
  "40": RACED,
  "42501": [
    "STORAGE_UNAVAILABLE",
    "The Postgres role lacks a privilege. Grant it CREATE on the database, or make it the owner of Hopgate's schema.",
  ],
  "42703": REDEFINED,
  [UNDEFINED_TABLE]: REDEFINED,
  "53": ["STORAGE_UNAVAILABLE", "Postgres has run out of memory or another resource. Its log says which."],
  "53100": ["STORAGE_UNAVAILABLE", "The disk that Postgres writes to is full. Free some space, then try again."],
  "53300": ["BUSY", "Postgres has no connection to spare. Try again, or raise its max_connections."],
  "54": ["LIMIT_EXCEEDED", "The statement, or a value in it, is too large for Postgres."],
  [LOCK_NOT_AVAILABLE]: RACED,
  "57": LOST,
  "57014": ["TIMEOUT", "The statement ran past its time limit, and Postgres stopped it."],
  "58": ["STORAGE_UNAVAILABLE", "Postgres could not read or write its files. Its log says why."],
};

/** PgBouncer gives every refusal the SQLSTATE of a protocol violation, so only its words tell them apart. */
const POOLER_STATE = "08P01";
const POOLER_REFUSALS: readonly (readonly [words: RegExp, sqlState: string])[] = [
  [/no such database|database .* does not exist/, "3D000"],
  [/authentication failed|no such user/, "28"],
  [/no more connections|query_wait_timeout/, "53300"],
];

/** The error for the engine: coded and free of SQL, or else unchanged, which marks it as a fault. */
export function translateError(error: unknown, signal?: AbortSignal): unknown {
  if (signal?.aborted) return signal.reason;
  const translation = translationOf(error);
  return translation ? new HopgateError(translation[0], translation[1], undefined, { cause: error }) : error;
}

/** For a failure to connect. Whatever its cause, it is the operator's to mend, and no fault of Hopgate. */
export function translateConnectError(error: unknown): HopgateError {
  const reason = error instanceof Error ? error.message : String(error);
  const isOfSetting =
    error instanceof PostgresError && (BAD_SETTING.test(error.code) || /startup parameter/.test(reason));
  const [code, message]: Translation = isOfSetting
    ? ["INVALID_VALUE", `Correct the Postgres URL: the server refuses one of its parameters (${reason}).`]
    : (translationOf(error) ?? ["STORAGE_UNAVAILABLE", `Postgres refused the connection (${reason}).`]);
  return new HopgateError(code, message, undefined, { cause: error });
}

/** A setting that is unknown, malformed or not to be changed. */
const BAD_SETTING = /^(42704|42602|42601|22023|55P02)$/;

/** When no answer to a `COMMIT` arrives, nobody can say whether it happened, so it must not be tried again. */
export function translateCommitError(error: unknown): unknown {
  if (!(error instanceof HopgateError) || error.code !== "STORAGE_UNAVAILABLE") return error;
  const message = "Postgres did not answer the commit. Check whether the changes were made.";
  return new HopgateError("COMMIT_UNKNOWN", message, undefined, { cause: error.cause });
}

function translationOf(error: unknown): Translation | undefined {
  if (error instanceof Error && "code" in error && error.code === "ERR_STRING_TOO_LONG") return TOO_LARGE;
  if (!(error instanceof PostgresError)) return error instanceof Error ? translationOfLink(error) : undefined;
  const limit = describeLimit(error);
  if (limit) return ["LIMIT_EXCEEDED", limit];
  const state = stateOf(error);
  return TRANSLATIONS[state] ?? TRANSLATIONS[state.slice(0, 2)];
}

/** The codes of the driver and of the operating system. */
const LINK_FAILURE = /^(CONNECT|CANCEL_UNANSWERED|E[A-Z]+$|EAI_|ERR_STREAM_)/;
const TLS_FAILURE = /^ERR_(TLS|SSL|OSSL)_|CERT|LEAF_SIGNATURE/;
const LOGIN_FAILURE = /^(SASL_|AUTH_|AUTHENTICATION_|CHANNEL_BINDING_)/;

function translationOfLink(error: Error): Translation | undefined {
  const code = "code" in error ? String(error.code) : "";
  if (code === "SSL_NOT_SUPPORTED") return NO_TLS;
  if (TLS_FAILURE.test(code)) {
    return ["STORAGE_UNAVAILABLE", `TLS to Postgres failed (${code}). Check sslmode and sslrootcert in the URL.`];
  }
  if (LOGIN_FAILURE.test(code)) return ["STORAGE_UNAVAILABLE", `The login to Postgres failed (${error.message}).`];
  if (!LINK_FAILURE.test(code)) return undefined;
  // A server that hangs up over a time limit says so first.
  return (
    (error.cause instanceof PostgresError && /^25P0[34]$/.test(error.cause.code) && translationOf(error.cause)) || LOST
  );
}

/** The SQLSTATE that says what happened, which is not always the one that was sent. */
function stateOf({ code, message, routine = "" }: PostgresError): string {
  if (code === POOLER_STATE) return POOLER_REFUSALS.find(([words]) => words.test(message))?.[1] ?? code;
  // A standby refuses to begin a write as an unsupported value of a setting.
  return code === "0A000" && /^call_(bool|enum)_check_hook$/.test(routine) ? "25006" : code;
}

/** The SQLSTATE behind an error, translated or not. */
export function sqlStateOf(error: unknown): string | undefined {
  if (error instanceof PostgresError) return stateOf(error);
  return error instanceof Error ? sqlStateOf(error.cause) : undefined;
}
