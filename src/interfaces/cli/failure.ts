/** How a command fails: one message on standard error, and an exit code that tells a script what to do next. */
import { type ErrorCode, HopgateError } from "../../model/errors/error.js";
import { visible } from "./wording.js";

const FAILED = 1;
export const BAD_USAGE = 2;

const EXIT_CODES: Partial<Record<ErrorCode, number>> = {
  STORAGE_UNAVAILABLE: 3,
  BUSY: 3,
  CONFLICT: 3,
  UNAUTHENTICATED: 4,
  FORBIDDEN: 4,
  TIMEOUT: 5,
  LIMIT_EXCEEDED: 5,
  COMMIT_UNKNOWN: 6,
  CANCELLED: 130,
};

/** The command line is wrong, so nothing was run. */
export class UsageError extends HopgateError {
  constructor(message: string) {
    super("INVALID_VALUE", message);
  }
}

export function exitCodeOf(error: unknown): number {
  if (error instanceof UsageError) return BAD_USAGE;
  return (error instanceof HopgateError ? EXIT_CODES[error.code] : undefined) ?? FAILED;
}

/** A fault keeps its stack. */
export function reportFailure(error: unknown): void {
  console.error(
    error instanceof HopgateError ? `hopgate: ${error.message.split("\n").map(visible).join("\n")}` : error,
  );
}
