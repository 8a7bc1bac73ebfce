import { call, operation } from "../../../model/algebra/build.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { findFunction } from "../../../model/functions/registry.js";

/** As in the reference, an optional call answers null for what it did not find, even if it returns that as a list. */
export function withNullForNothingCollected(body: Plan): Plan {
  if (body.kind === "slice") return { ...body, input: withNullForNothingCollected(body.input) };
  if (body.kind !== "select") return body;
  const items = body.items.map((item) => {
    const collects = item.value.kind === "call" && findFunction(item.value.name)?.name === "collect_list";
    return collects ? { ...item, value: call("nullif", [item.value, operation("list", [])], item.value.at) } : item;
  });
  return { ...body, items };
}
