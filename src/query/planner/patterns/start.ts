/** Binds the first element of a pattern: by key, by index, or by a scan. */
import { extended, filtered, operation, property, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Join, Plan, Scan } from "../../../model/algebra/plan.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { schemasOf } from "../../../model/catalog/lookup.js";
import type { ElementKind } from "../../../model/values/element.js";
import { groupsFor } from "../statistics/cardinality.js";
import { isSought } from "../statistics/selectivity.js";
import { schemasWithEdges } from "./ends.js";
import type { PartialPlan } from "./partial-plan.js";
import type { EdgeLink } from "./pattern-graph.js";
import { comparisonOf, type KeyCondition, sidesOf } from "./predicates.js";
import { narrow } from "./schemas.js";

/** The best way to look a variable up with what is bound. */
export function findKey(draft: PartialPlan, kind: ElementKind, name: string): KeyCondition | undefined {
  const keys = draft
    .keysOf(name)
    .filter(({ key, value }) => draft.isReady(value) && (kind === "node" || key === "_uuid"));
  return keys.find((key) => !key.many) ?? keys[0];
}

export function startAt(draft: PartialPlan, element: ElementKind, name: string): void {
  const key = findKey(draft, element, name);
  const narrowed = narrow(draft.graph, element, name, draft.conditions);
  const schemaIds = schemasWithEdges(draft.context.statistics, name, draft.allLinks, narrowed.schemaIds);
  draft.conditions = narrowed.remaining;
  if (!key) {
    draft.advance(joinScan(draft, { kind: "scan", element, variable: name, schemaIds }));
    return;
  }
  if (key.exact) draft.take([key.source]);
  const { value, many } = key;
  draft.advance({ kind: "lookup", input: draft.plan, element, variable: name, schemaIds, key: key.key, value, many });
}

/** Binds the edge first, and then its ends, neither of which is bound yet. */
export function startAtEdge(draft: PartialPlan, link: EdgeLink): void {
  const { variable: name, direction } = link.pattern;
  draft.drop(link);
  startAt(draft, "edge", name);
  const source = operation("source", [variable(name)]);
  const destination = operation("destination", [variable(name)]);
  if (direction !== "both") {
    const [near, far] = direction === "out" ? [source, destination] : [destination, source];
    const ends = [
      { variable: link.from, value: near },
      { variable: link.to, value: far },
    ];
    draft.advance(extended(draft.plan, ends));
    return;
  }
  const value = operation("list", [property(variable(name), "_from_uuid"), property(variable(name), "_to_uuid")]);
  const schemaIds = schemasOf(draft.graph, "node").map(({ id }) => id);
  const near = { element: "node", variable: link.from, schemaIds, key: "_uuid", value, many: true } as const;
  draft.advance({ kind: "lookup", input: draft.plan, ...near });
  const branches = [{ condition: operation("isSource", [variable(link.from), variable(name)]), result: destination }];
  draft.advance(extended(draft.plan, [{ variable: link.to, value: { kind: "case", branches, otherwise: source } }]));
}

function joinScan(draft: PartialPlan, scan: Scan): Plan {
  const name = scan.variable;
  if (draft.plan.kind === "start" && !draft.use.isNested) return scan;
  const ready = draft.readyWith(name);
  if (ready.some((condition) => probesIndex(draft, scan, condition))) {
    return { kind: "apply", input: draft.plan, mode: "inner", body: filtered(scan, draft.take(ready)) };
  }
  const isOwn = (expression: Expression): boolean => freeVariables(expression).every((other) => other === name);
  const other = filtered(scan, draft.take(ready.filter(isOwn)));
  const keys: Join["keys"][number][] = [];
  for (const condition of draft.readyWith(name)) {
    if (condition.kind !== "operation" || condition.operator !== "equal") continue;
    const sides = sidesOf(condition).find(([own, value]) => isOwn(own) && draft.isReady(value));
    if (!sides) continue;
    draft.take([condition]);
    keys.push({ left: sides[1], right: sides[0] });
  }
  return { kind: "join", input: draft.plan, other, keys };
}

/** Whether the condition takes a value from each row to an index, which beats reading the whole schema once. */
function probesIndex({ context: { statistics } }: PartialPlan, scan: Scan, condition: Expression): boolean {
  const comparison = comparisonOf(condition, scan.variable);
  if (!comparison || freeVariables(comparison.value).length === 0) return false;
  const groups = groupsFor(statistics, scan.element, scan.variable, [], scan.schemaIds);
  return groups.every((group) => isSought(statistics, group, scan.variable, condition));
}
