/** Every `extensions.code` that a client can receive, but for those of a malformed HTTP request or GraphQL document. */
export type ErrorCode =
  | "SYNTAX_ERROR"
  /** A variable, function, graph, schema, property or other named thing does not exist. */
  | "UNKNOWN_NAME"
  /** The statement parses but breaks a rule of the language. */
  | "INVALID_STATEMENT"
  /** An operand or argument has the wrong type. */
  | "TYPE_ERROR"
  /** A value has the right type but cannot be used: out of range, malformed, or unfit for its property. */
  | "INVALID_VALUE"
  /** Division by zero, or an overflow. */
  | "ARITHMETIC_ERROR"
  | "ALREADY_EXISTS"
  /** A write would break a constraint or the graph's integrity. */
  | "CONSTRAINT_VIOLATION"
  /** Something cannot be dropped or changed while something else depends on it. */
  | "IN_USE"
  | "READ_ONLY"
  | "UNSUPPORTED"
  | "UNAUTHENTICATED"
  | "FORBIDDEN"
  | "LIMIT_EXCEEDED"
  | "TIMEOUT"
  | "CANCELLED"
  | "BUSY"
  /** The transaction lost to a concurrent one and changed nothing, so it is safe to run again. */
  | "CONFLICT"
  | "STORAGE_UNAVAILABLE"
  /** The connection broke during a commit, which may or may not have happened. */
  | "COMMIT_UNKNOWN"
  | "CURSOR_EXPIRED"
  | "JOB_FAILED"
  | "INTERNAL_SERVER_ERROR";

/** A place in a statement's text. Both numbers count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** What a refused write ran into, for a program to act on. A client finds these in the error's `extensions`. */
export interface ErrorDetails {
  readonly constraint?: string;
  readonly schema?: string;
  /** The one at fault, or else the first of `properties`. */
  readonly property?: string;
  /** All that the constraint is on. */
  readonly properties?: readonly string[];
}

/** A failure whose message is written for the user. Any other error is a fault, and its text never leaves the process. */
export class HopgateError extends Error {
  override readonly name = "HopgateError";
  declare readonly details?: ErrorDetails;

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly at?: Position,
    options?: ErrorOptions & { readonly details?: ErrorDetails },
  ) {
    super(message, options);
    if (options?.details) this.details = options.details;
  }
}

/** The same error, pointing at `at` unless it already points somewhere. */
export function locate(error: unknown, at: Position | undefined): unknown {
  if (!(error instanceof HopgateError) || error.at || !at) return error;
  return new HopgateError(error.code, error.message, at, { cause: error.cause, details: error.details });
}

export function violation(message: string, details: ErrorDetails): HopgateError {
  return new HopgateError("CONSTRAINT_VIOLATION", message, undefined, { details });
}

export function hasCode(error: unknown, code: ErrorCode): boolean {
  return error instanceof HopgateError && error.code === code;
}

/** Unwraps a value whose absence would be a fault in Hopgate, not in the user's input. */
export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`Missing ${what}`);
  return value;
}
