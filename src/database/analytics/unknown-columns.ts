import type { Plan } from "../../model/algebra/plan.js";
import { partsWithin } from "../../model/algebra/variables.js";

/** A warning for each field that a bound plan reads of an algorithm's results, and that is none of their columns. */
export function unknownColumns(
  plan: Plan,
  { name: algorithm, variable }: { readonly name: string; readonly variable: string },
  columns: readonly string[],
): string[] {
  if (columns.length === 0) return [];
  return partsWithin(plan).flatMap((part) => {
    if (part.kind !== "property" || part.subject.kind !== "variable") return [];
    if (part.subject.name !== variable || columns.includes(part.name)) return [];
    const hint = /^_(uu)?id/.test(part.name) ? ' The parameter "return_id_uuid" says how nodes are shown.' : "";
    return `${algorithm} gives no column "${part.name}", so it is null. It gives ${columns.join(", ")}.${hint}`;
  });
}
