import { isDeepStrictEqual } from "node:util";
import { expressionsOf, operandsOf } from "./children.js";
import type { Expression } from "./expression.js";
import { operatorsOf } from "./walk.js";

/** Whether two expressions are spelled alike, wherever they stand in the text. */
export function sameExpression(left: Expression, right: Expression): boolean {
  return sameTree(left, right);
}

/** A map whose keys are the same if they are spelled alike. The first value that is given for a key stays. */
export class ExpressionMap<Value> {
  readonly #buckets = new Map<number, (readonly [Expression, Value])[]>();
  readonly #hashes = new Map<Expression, number>();

  constructor(entries: Iterable<readonly [Expression, Value]> = []) {
    for (const [key, value] of entries) this.add(key, value);
  }

  get(key: Expression): Value | undefined {
    if (this.#buckets.size === 0) return undefined;
    return this.#buckets.get(this.#hashOf(key))?.find(([other]) => sameExpression(other, key))?.[1];
  }

  add(key: Expression, value: Value): void {
    if (this.get(key) !== undefined) return;
    const bucket = this.#buckets.get(this.#hashOf(key)) ?? [];
    bucket.push([key, value]);
    this.#buckets.set(this.#hashOf(key), bucket);
  }

  #hashOf(expression: Expression): number {
    const known = this.#hashes.get(expression);
    if (known !== undefined) return known;
    const parts =
      expression.kind === "subquery" ? operatorsOf(expression.plan).flatMap(expressionsOf) : operandsOf(expression);
    const word = wordOf(expression);
    let hash = 0;
    for (let at = 0; at < word.length; at++) hash = mixed(hash, word.charCodeAt(at));
    for (const part of parts) hash = mixed(hash, this.#hashOf(part));
    this.#hashes.set(expression, hash);
    return hash;
  }
}

function mixed(hash: number, next: number): number {
  const product = Math.imul(hash ^ next, 0x5bd1e995);
  return product ^ (product >>> 15);
}

/** What tells an expression from most others with the same operands. */
function wordOf(expression: Expression): string {
  switch (expression.kind) {
    case "literal":
      return String(expression.value);
    case "operation":
      return expression.operator;
    case "record":
      return expression.fields.map(({ name }) => name).join();
    case "hasLabel":
      return JSON.stringify(expression.labels, (key, part) => (key === "at" ? undefined : part));
    default:
      return "name" in expression ? expression.name : expression.kind;
  }
}

function sameTree(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((item, index) => sameTree(item, right[index]));
  }
  if (!isPlainObject(left) || !isPlainObject(right)) {
    // Temporal values hide their state from a deep comparison, and show it as text.
    return isDeepStrictEqual(left, right) && String(left) === String(right);
  }
  if (left.kind !== right.kind) return false;
  return Object.keys({ ...left, ...right }).every((key) => key === "at" || sameTree(left[key], right[key]));
}

function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}
