import { START } from "../../../model/algebra/build.js";
import type { Lookup } from "../../../model/algebra/plan.js";
import { subplansOf } from "../../../model/algebra/walk.js";
import { isList, type Value } from "../../../model/values/value.js";
import { hasSchema } from "../../executor/adjacency.js";
import { compileValue } from "../../executor/expressions/evaluator.js";
import type { Compiler } from "../../executor/operator.js";
import { lookup } from "../../executor/operators/lookup.js";
import { inBatches, withValue } from "../../executor/row.js";
import { ABSENT, NO_COLUMNS } from "../arrays/view.js";
import type { Shortcut } from "../shortcut.js";

/** Finds nodes by `_id`, so that a search needs no round trip for its start. */
export function lookupShortcut(compiler: Compiler, plan: Lookup): Shortcut {
  const [input, valuesOf] = [compiler.operator(plan.input), compileValue(compiler, plan.value)];
  const [slot, selection] = [compiler.slot(plan.variable), compiler.selectionOf(plan.variable)];
  const inEngine = lookup(compiler, { ...plan, input: START });
  return {
    method: "look-up by _id",
    columns: NO_COLUMNS,
    inputs: subplansOf(plan),
    on: (view) =>
      async function* (execution, seeds) {
        for await (const batch of input(execution, seeds)) {
          const ids = (await valuesOf(batch, execution)).map((value) => idsIn(value, plan.many));
          if (ids.includes(undefined)) {
            yield* inEngine(execution, batch);
            continue;
          }
          const rows = batch.flatMap((row, position) =>
            (ids[position] ?? [])
              .map((id) => view.nodeWithId(id))
              .filter((node) => node !== ABSENT && hasSchema(view.uuidOf(node), plan.schemaIds))
              .map((node) => withValue(row, slot, view.nodeValue(node, selection))),
          );
          yield* inBatches(rows);
        }
      },
  };
}

/** Undefined unless the value holds only text, since `=` would convert anything else. */
function idsIn(value: Value, many: boolean): string[] | undefined {
  if (many !== isList(value)) return undefined;
  const items = isList(value) ? value : [value];
  return items.every((item) => typeof item === "string") ? [...new Set(items)] : undefined;
}
