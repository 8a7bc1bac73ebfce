import { HopgateError } from "../../../model/errors/error.js";

export const DEFAULT_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 10_000;
/** How many elements an operation may ask for, were every page full. */
export const MAX_COST = 200_000_000;
/** How many fields of elements a response may in fact hold. */
export const MAX_VALUES = 1_000_000;
/** How many conditions the filters of one field may have. */
export const MAX_CONDITIONS = 1000;

/** How many nodes one mutation field may connect, create or disconnect through relationship fields. */
export const MAX_NESTED_WRITES = 100_000;

/** How many elements may pass a subscription's filter, if it asks about neighbours. */
export const MAX_FOLLOWED = 100_000;

export interface PageSize {
  readonly first?: number | null;
  readonly last?: number | null;
}

export function pageSizeOf({ first, last }: PageSize): number {
  if (typeof first === "number" && typeof last === "number") {
    throw new HopgateError("INVALID_VALUE", "Give either first or last, not both.");
  }
  const size = first ?? last ?? DEFAULT_PAGE_SIZE;
  if (size < 0) throw new HopgateError("INVALID_VALUE", `A page cannot have ${size} items.`);
  if (size <= MAX_PAGE_SIZE) return size;
  throw new HopgateError("LIMIT_EXCEEDED", `A page of ${size} items is past the page size limit of ${MAX_PAGE_SIZE}.`);
}
