import { HopgateError } from "../errors/error.js";

// Each is called with the size of a result before that result is built.

export const MAX_LIST_LENGTH = 5_000_000;
const MAX_TEXT_LENGTH = 20_000_000;

export function checkListLength(length: number): void {
  if (length <= MAX_LIST_LENGTH) return;
  throw new HopgateError("LIMIT_EXCEEDED", `A computed list may have ${MAX_LIST_LENGTH} items at most.`);
}

export function checkTextLength(length: number): void {
  if (length <= MAX_TEXT_LENGTH) return;
  throw new HopgateError("LIMIT_EXCEEDED", `A computed string or blob may be ${MAX_TEXT_LENGTH} long at most.`);
}
