import { HopgateError } from "../../model/errors/error.js";
import type { Batch } from "./batch.js";

export interface Place {
  readonly file: string;
  readonly line: number;
  /** Counts fields, from 1. Left out when the fault is not in any one of them. */
  readonly column?: number;
}

/** The same error, with the place in front of its message. A fault in Hopgate itself stays as it is. */
export function placed(error: unknown, { file, line, column }: Place): unknown {
  if (!(error instanceof HopgateError)) return error;
  const place = column === undefined ? `${file}, line ${line}` : `${file}, line ${line}, column ${column}`;
  return new HopgateError(
    error.code,
    `${place}: ${error.message}`,
    column === undefined ? undefined : { line, column },
  );
}

export function badInput(message: string, place: Place): unknown {
  return placed(new HopgateError("INVALID_VALUE", message), place);
}

export function placeIn({ file, positions }: Pick<Batch, "file" | "positions">, line: number, column: string): Place {
  return { file, line, column: Object.hasOwn(positions, column) ? positions[column] : undefined };
}
