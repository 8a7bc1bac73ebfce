import type { GraphDefinition } from "../catalog/catalog.js";
import { schemasOf } from "../catalog/lookup.js";
import type { ElementKind } from "../values/element.js";
import { expressionsOf } from "./children.js";
import type { Expression } from "./expression.js";
import type { Selector } from "./pattern.js";
import type { Binding, Plan, SortKey } from "./plan.js";
import { printExpression, printList } from "./print-expression.js";
import type { Hop, Leg, Repeat, Search, Stage } from "./traversal.js";
import { definedBy } from "./variables.js";

/** Such as `NODE_SCAN` or `SET_OPERATION`. */
export function operatorName(plan: Plan): string {
  const name = "element" in plan ? `${plan.element}_${plan.kind}` : plan.kind;
  return name.replace(/[A-Z]/g, (letter) => `_${letter}`).toUpperCase();
}

/** What one operator does, without its inputs. */
export function operatorDetails(plan: Plan, graph: GraphDefinition): string {
  switch (plan.kind) {
    case "scan":
      return `${plan.variable}${printSchemas(graph, plan.element, plan.schemaIds)}`;
    case "lookup": {
      const test = `${plan.key} ${plan.many ? "IN" : "="} ${printExpression(plan.value)}`;
      return `${plan.variable}${printSchemas(graph, plan.element, plan.schemaIds)} by ${test}`;
    }
    case "expand":
      return words(`(${plan.from})${printHop(plan.hop, graph)}`, plan.into && "into");
    case "repeat":
      return printWalk(plan, graph);
    case "search":
      return words(printSelector(plan.selector), printWalk(plan, graph), clause("ending if", plan.endIf));
    case "searchChain": {
      const stages = plan.stages.map((stage) => words(printRounds(stage, graph), clause("ending if", stage.endIf)));
      return words(printSelector(plan.selector), plan.mode, `(${plan.from})`, stages.join(" then "));
    }
    case "selectPaths":
      return words(printSelector(plan.selector), plan.path);
    case "reach":
      return `(${plan.from}) ${plan.legs.map((leg) => printLeg(leg, graph)).join(" then ")} as ${plan.to}`;
    case "spread": {
      const conditions = [clause("edges", plan.edgeIf), clause("nodes", plan.nodeIf)];
      return words(`(${plan.from})${printHop(plan.hop, graph)} depth ${plan.depth}`, ...conditions);
    }
    case "extend":
      return printBindings(plan.bindings);
    case "project":
    case "distinct":
      return plan.variables.join(", ");
    case "unwind":
      return `${plan.variable} IN ${printExpression(plan.list)}`;
    case "aggregate":
      return words(printBindings(plan.aggregates), plan.keys.length > 0 && `by ${printBindings(plan.keys)}`);
    case "sort":
      return plan.keys.map(printSortKey).join(", ");
    case "slice":
      return words(clause("skip", plan.skip), clause("limit", plan.limit));
    case "join":
      return plan.keys.map(({ left, right }) => `${printExpression(left)} = ${printExpression(right)}`).join(", ");
    case "apply":
      return plan.mode;
    case "setOperation":
      return words(plan.operator, plan.all && "all");
    case "insert":
      return words(plan.mode, definedBy(plan).join(", "));
    case "update":
      return plan.edits.map(({ target, edit }) => words(edit.kind, target, "name" in edit && edit.name)).join(", ");
    case "callAlgorithm":
    case "callProcedure":
      return `${plan.name}(${printList(expressionsOf(plan))})`;
    case "start":
    case "match":
    case "select":
    case "filter":
    case "delete":
      return printList(expressionsOf(plan));
  }
}

function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

function clause(keyword: string, expression: Expression | undefined): string | undefined {
  return expression && `${keyword} ${printExpression(expression)}`;
}

function printSchemas(graph: GraphDefinition, kind: ElementKind, ids: readonly number[] | undefined): string {
  const all = schemasOf(graph, kind);
  if (!ids || ids.length === all.length) return "";
  const names = all.filter(({ id }) => ids.includes(id)).map(({ name }) => name);
  return `:${names.join("|") || "(none)"}`;
}

function printHop({ direction, edge, node, edgeSchemaIds, nodeSchemaIds }: Hop, graph: GraphDefinition): string {
  const [before, after] = [direction === "in" ? "<-" : "-", direction === "out" ? "->" : "-"];
  const edgeText = `[${edge}${printSchemas(graph, "edge", edgeSchemaIds)}]`;
  return `${before}${edgeText}${after}(${node}${printSchemas(graph, "node", nodeSchemaIds)})`;
}

function printBounds({ min, max }: Pick<Leg, "min" | "max">): string {
  return `{${min},${max ?? ""}}`;
}

function printWalk(walk: Repeat | Search, graph: GraphDefinition): string {
  return words(walk.mode, `(${walk.from})`, printRounds(walk, graph));
}

function printRounds(walk: Stage, graph: GraphDefinition): string {
  const { first, hops, where, continueIf } = walk.round;
  const round = words(
    `(${first})${hops.map((hop) => printHop(hop, graph)).join("")}`,
    clause("where", where),
    clause("going on if", continueIf),
  );
  return words(`(${round})${printBounds(walk)} (${walk.to})`, walk.into && "into");
}

function printLeg(leg: Leg, graph: GraphDefinition): string {
  const conditions = [
    clause("where", leg.where),
    clause("going on if", leg.continueIf),
    clause("ending if", leg.endIf),
  ];
  return words(`${printHop(leg.hop, graph)}${printBounds(leg)}`, ...conditions);
}

function printSelector({ paths, lengths, weight }: Selector): string {
  return words(
    paths !== undefined && `paths=${paths}`,
    lengths !== undefined && `lengths=${lengths}`,
    clause("by", weight),
  );
}

function printBindings(bindings: readonly Binding[]): string {
  return bindings.map(({ variable, value }) => `${variable} = ${printExpression(value)}`).join(", ");
}

function printSortKey({ value, descending }: SortKey): string {
  return words(printExpression(value), descending && "DESC");
}
