import { createHash } from "node:crypto";
import { HopgateError } from "../../../../model/errors/error.js";
import { fitToProperty, isOfType } from "../../../../model/values/coerce.js";
import { fromStoredJson, toStoredJson } from "../../../../model/values/stored-json.js";
import { type Json, Uuid, type Value } from "../../../../model/values/value.js";
import { isIdentifier, type OrderKey } from "./ordering.js";

/** The cursors of one type in one order. A cursor holds its row's sort keys, so it outlives the row. */
export class Cursors {
  readonly #fingerprint: string;

  constructor(
    typeName: string,
    private readonly keys: readonly OrderKey[],
  ) {
    const order = keys.map(({ name, descending, nullsFirst }) => [name, descending, nullsFirst]);
    this.#fingerprint = createHash("sha256")
      .update(JSON.stringify([typeName, order]))
      .digest("base64url")
      .slice(0, 6);
  }

  encode(values: readonly Value[]): string {
    return Buffer.from(JSON.stringify([this.#fingerprint, ...values.map(toStoredJson)])).toString("base64url");
  }

  decode(cursor: string, argument: string): Value[] {
    const values = this.#read(cursor);
    if (values && this.encode(values) === cursor) return values;
    const message = `"${argument}" is not a cursor of this field with this orderBy.`;
    throw new HopgateError("INVALID_VALUE", message);
  }

  /** The text is the client's, so any failure to read it only means that it is no cursor. */
  #read(cursor: string): Value[] | undefined {
    try {
      const stored = JSON.parse(Buffer.from(cursor, "base64url").toString()) as Json[];
      const values = this.keys.map((_key, position) => fromStoredJson(stored[position + 1] ?? null));
      return this.keys.every((key, position) => fits(values[position] ?? null, key)) ? values : undefined;
    } catch {
      return undefined;
    }
  }
}

function fits(value: Value, key: OrderKey): boolean {
  const { name, types } = key;
  if (value === null) return !isIdentifier(key);
  if (types.length === 0) return value instanceof Uuid && Number.isSafeInteger(value.value);
  const type = types.find((candidate) => isOfType(value, candidate));
  return type !== undefined && fitToProperty(value, type, name) !== undefined;
}
