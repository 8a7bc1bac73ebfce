import { LRUCache } from "lru-cache";
import type { BoundQuery } from "../../../../database/engine/run-algebra.js";
import { literal, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Plan, SortKey } from "../../../../model/algebra/plan.js";
import type { Display, Query } from "../../../../model/algebra/statement.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { heapShare } from "../../../../model/limits/declarations.js";
import { isSafeInteger } from "../../../../model/values/numeric.js";
import { toStoredJson } from "../../../../model/values/stored-json.js";
import { DecimalValue, isList, type Value } from "../../../../model/values/value.js";
import { MAX_CONDITIONS } from "../limits.js";
import type { GraphModel } from "../model/model.js";

/** An input object, as GraphQL has checked it. A field that was left out is absent. */
export type Input = Readonly<Record<string, unknown>>;

/** Of a query as JSON, with the plans that are kept for it. */
const BYTES_PER_CHARACTER = 40;
/** The engine keeps plans by the identity of their query, so queries of one shape must be one object. */
const QUERIES = new LRUCache<string, Query>({
  maxSize: heapShare(1 / 32),
  maxEntrySize: 100_000 * BYTES_PER_CHARACTER,
  sizeCalculation: (_query, key) => BYTES_PER_CHARACTER * key.length,
});

/** A query under construction. It keeps values apart as parameters, so that only the shape makes the plan. */
export class PlanBuilder {
  readonly #parameters = new Map<string, Value>();
  #variables = 0;
  #conditions = 0;

  constructor(readonly graph: GraphModel) {}

  fresh(role: string): string {
    return `${role}${++this.#variables}`;
  }

  parameter(value: Value): Expression {
    const name = `value${this.#parameters.size + 1}`;
    this.#parameters.set(name, value);
    return { kind: "parameter", name };
  }

  /** A value to compare with. A store can only compare decimals and wide integers if it knows their digits. */
  operand(value: Value): Expression {
    return hasManyDigits(value) ? literal(value) : this.parameter(value);
  }

  countCondition(): void {
    if (++this.#conditions <= MAX_CONDITIONS) return;
    throw new HopgateError("LIMIT_EXCEEDED", `A filter is past the limit of ${MAX_CONDITIONS} conditions.`);
  }

  /** `display` says what is read of the elements in each column. */
  finish(plan: Plan, displays: readonly Display[] = []): BoundQuery {
    return this.#bound({ kind: "query", mode: "run", plan, result: { displays } });
  }

  finishWithoutResult(plan: Plan): BoundQuery {
    return this.#bound({ kind: "query", mode: "run", plan });
  }

  #bound(query: Query): BoundQuery {
    const key = JSON.stringify(query, (_name, part) => (part?.kind === "literal" ? [toStoredJson(part.value)] : part));
    const known = QUERIES.get(key);
    if (!known) QUERIES.set(key, query);
    return { query: known ?? query, parameters: this.#parameters };
  }
}

function hasManyDigits(value: Value): boolean {
  if (isList(value)) return value.some(hasManyDigits);
  return value instanceof DecimalValue || (typeof value === "bigint" && !isSafeInteger(value));
}

export function columnName(position: number): string {
  return `column${position}`;
}

export function selected(input: Plan, columns: readonly Expression[], orderBy: readonly SortKey[] = []): Plan {
  const items = columns.map((value, position) => ({ variable: columnName(position), value }));
  return { kind: "select", input, star: false, distinct: false, items, orderBy };
}

export function limited(input: Plan, limit: number): Plan {
  return { kind: "slice", input, limit: literal(BigInt(limit)) };
}

/** The node that a nested field belongs to. */
export const PARENT = "parent";
/** The parameter that holds a batch: the parents of a nested field, or the elements to load or to test. */
export const BATCH = "batch";
export const POSITION = variable("position");

/** A row for each item of the batch, with its `POSITION`. */
export function unwindBatch(name: string): Plan {
  const list: Expression = { kind: "parameter", name: BATCH };
  return {
    kind: "unwind",
    input: { kind: "start" },
    list,
    variable: name,
    position: { variable: "position", first: 0 },
  };
}

export function withBatch({ query, parameters }: BoundQuery, batch: readonly Value[]): BoundQuery {
  return { query, parameters: new Map([...parameters, [BATCH, batch]]) };
}
