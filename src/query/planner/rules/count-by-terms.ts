import { allOf, extended, filtered, literal, operation, START, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { PathPattern } from "../../../model/algebra/pattern.js";
import type { Aggregate, Match, Plan } from "../../../model/algebra/plan.js";
import { renameVariables } from "../../../model/algebra/rename.js";
import { freeVariables, outerVariables } from "../../../model/algebra/variables.js";
import { rewriteOperators } from "../../../model/algebra/walk.js";
import { withoutSureDifferences } from "../patterns/loops.js";
import type { PlanningContext } from "../patterns/partial-plan.js";
import { addMatch, type EdgeLink, emptyPatternGraph } from "../patterns/pattern-graph.js";
import { type Difference, directionOf, mergedEdgesOf, type Pattern, type Term, termsOf } from "../patterns/terms.js";
import { renaming, unrolled } from "../patterns/unroll.js";
import { isVolatile } from "../purity.js";
import { groupsFor } from "../statistics/cardinality.js";
import { Estimator } from "../statistics/estimator.js";
import { planMatches } from "./plan-matches.js";

/** Listing fewer matches takes less time than planning the terms. */
const LEAST_WORK = 100_000;
const MOST_EDGES = 8;

/** A pattern of single edges, with the rule that elements must differ taken out of its conditions. */
interface Countable extends Pattern {
  readonly links: readonly EdgeLink[];
  readonly conditions: readonly Expression[];
}

/** A plan that gives the keys of an aggregate and then a count, in these variables. */
interface Counts {
  readonly plan: Plan;
  readonly variables: readonly string[];
}

/**
 * Counts the matches of a long pattern as a sum of the counts of patterns whose elements need not differ, and whose
 * branches can therefore be counted without being listed.
 */
export function countByTerms(root: Plan, context: PlanningContext): Plan {
  if (context.statistics.source !== "snapshot") return root;
  const workOf = (plan: Plan): number => new Estimator(context.statistics).of(plan).work;
  return rewriteOperators(root, (step) => {
    const patterns = step.kind === "aggregate" ? countablesOf(step, context) : undefined;
    if (!patterns || step.kind !== "aggregate") return step;
    const listing = workOf(planMatches(step, context));
    const terms =
      listing < LEAST_WORK
        ? []
        : patterns.map((pattern) => termsOf(pattern)?.map((term) => countsOf(step, pattern, term, context)));
    if (terms.length === 0 || !terms.every((own) => own !== undefined) || terms.flat().length === 0) return step;
    const sum = sumOf(step, terms.flat(), context);
    return 2 * workOf(sum) < listing ? sum : step;
  });
}

function countablesOf(plan: Aggregate, context: PlanningContext): Countable[] | undefined {
  const { input, keys, aggregates, carried } = plan;
  const [match, condition] = input.kind === "filter" ? [input.input, input.condition] : [input];
  if (match.kind !== "match" || match.input.kind !== "start" || outerVariables(plan).length > 0) return undefined;
  if (aggregates.length === 0 || aggregates.some(({ value }) => value.name !== "count" || value.operands.length > 0))
    return undefined;
  if (carried.some((name) => !keys.some(({ value }) => value.kind === "variable" && value.name === name)))
    return undefined;
  const [first, ...rest] = match.paths;
  if (!first || match.paths.some(({ selector, mode }) => selector || (mode !== "trail" && mode !== "walk")))
    return undefined;
  const patterns = unrolled(first, context.fresh)?.map((path) =>
    countable({ ...match, paths: [path, ...rest], where: allOf([match.where, condition]) }, context),
  );
  // A key is also computed for rows that are then subtracted, so it must be one that cannot fail.
  const isOfNode = (key: Expression, nodes: readonly string[]): boolean =>
    key.kind === "property"
      ? key.subject.kind === "variable" && isOfNode(key.subject, nodes)
      : key.kind === "variable" && nodes.includes(key.name);
  if (
    !patterns?.every((each) => each !== undefined) ||
    !patterns.some(({ edges, differences }) => edges.length > 1 && differences.length > 0)
  )
    return undefined;
  return patterns.every((pattern) => keys.every(({ value }) => isOfNode(value, pattern.nodes))) ? patterns : undefined;
}

function countable(match: Match, context: PlanningContext): Countable | undefined {
  const graph = emptyPatternGraph();
  addMatch(graph, match, context);
  const nodes = [...graph.nodes];
  const links = graph.links.filter((link) => link.kind === "edge");
  const names = { node: nodes, edge: links.map(({ pattern }) => pattern.variable) };
  const isOwn = (test: Expression): boolean =>
    freeVariables(test).every((name) => nodes.includes(name) || names.edge.includes(name));
  if (
    links.length < graph.links.length ||
    links.length > MOST_EDGES ||
    !graph.conditions.every((test) => isOwn(test) && !isVolatile(test))
  )
    return undefined;
  const differenceOf = (test: Expression): Difference | undefined => {
    const isPlain =
      test.kind === "operation" &&
      test.operator === "notEqual" &&
      test.operands.every(({ kind }) => kind === "variable");
    const kind = nodes.includes(freeVariables(test)[0] ?? "") ? "node" : "edge";
    const [first = -1, second = -1] = freeVariables(test).map((name) => names[kind].indexOf(name));
    return isPlain && first >= 0 && second >= 0 ? { kind, first, second } : undefined;
  };
  const edges = links.map(({ from, to, pattern: { variable: name, direction } }) => ({
    from: nodes.indexOf(direction === "in" ? to : from),
    to: nodes.indexOf(direction === "in" ? from : to),
    isDirected: direction !== "both",
    groups: groupsFor(context.statistics, "edge", name, graph.conditions),
  }));
  const differences = withoutSureDifferences(graph.conditions, links, context.statistics).flatMap(
    (test) => differenceOf(test) ?? [],
  );
  return { nodes, links, edges, differences, conditions: graph.conditions.filter((test) => !differenceOf(test)) };
}

/** The term's count for each group, times its factor. All its variables are new. */
function countsOf({ keys }: Aggregate, pattern: Countable, term: Term, context: PlanningContext): Counts {
  const { nodes, links } = pattern;
  const edgeNames = links.map((link) => link.pattern.variable);
  const renew = renaming(context.fresh);
  const firstOfClass = (name: string): string =>
    nodes[term.nodeClasses[nodes.indexOf(name)] ?? -1] ??
    edgeNames[term.edgeClasses[edgeNames.indexOf(name)] ?? -1] ??
    name;
  const rename = (name: string): string => renew(firstOfClass(name));
  const node = (position: number): PathPattern["elements"][number] => ({
    kind: "node",
    variable: rename(nodes[position] as string),
  });
  const ofEdges = mergedEdgesOf(pattern, term).map((edge): PathPattern => {
    const name = rename(edgeNames[pattern.edges.indexOf(edge.members[0]?.edge as Pattern["edges"][number])] as string);
    const direction = { true: "out", false: "in", undefined: "both" }[`${directionOf(edge)}`] as "out" | "in" | "both";
    return { mode: "walk", elements: [node(edge.from), { kind: "edge", variable: name, direction }, node(edge.to)] };
  });
  const paths = [
    ...ofEdges,
    ...nodes.map((_, position): PathPattern => ({ mode: "walk", elements: [node(position)] })),
  ];
  const where = allOf(pattern.conditions.map((test) => renameVariables(test, rename)));
  const introduces = [...new Set([...nodes, ...edgeNames].map(rename))];
  const [count, signed] = [context.fresh("~count"), context.fresh("~term")];
  const counting: Aggregate = {
    kind: "aggregate",
    input: { kind: "match", input: START, paths, where, introduces, differentEdges: false },
    keys: keys.map((key) => renameVariables(key, rename)),
    aggregates: [{ variable: count, value: { kind: "aggregate", name: "count", operands: [], distinct: false } }],
    carried: [],
  };
  const value = operation("multiply", [variable(count), literal(BigInt(term.factor))]);
  const plan = extended(planMatches(counting, context), [{ variable: signed, value }]);
  return { plan, variables: [...counting.keys.map((key) => key.variable), signed] };
}

function united(terms: readonly Counts[], fresh: PlanningContext["fresh"]): Counts {
  if (terms.length === 1) return terms[0] as Counts;
  const [left, right] = [
    united(terms.slice(0, terms.length >> 1), fresh),
    united(terms.slice(terms.length >> 1), fresh),
  ];
  const columns = left.variables.map((name, place) => ({
    variable: fresh("~term"),
    left: name,
    right: right.variables[place] as string,
  }));
  const plan: Plan = {
    kind: "setOperation",
    operator: "union",
    all: true,
    pairing: "position",
    left: left.plan,
    right: right.plan,
    columns,
  };
  return { plan, variables: columns.map((column) => column.variable) };
}

/** Gives what the aggregate would, in the same variables. */
function sumOf({ keys, aggregates, carried }: Aggregate, terms: readonly Counts[], { fresh }: PlanningContext): Plan {
  const { plan, variables } = united(terms, fresh);
  const sum = {
    kind: "aggregate",
    name: "sum",
    operands: [variable(variables.at(-1) as string)],
    distinct: false,
  } as const;
  const summed: Aggregate = {
    kind: "aggregate",
    input: plan,
    keys: keys.map((key, place) => ({ variable: key.variable, value: variable(variables[place] as string) })),
    aggregates: aggregates.map((each) => ({ variable: each.variable, value: sum })),
    carried: [],
  };
  const hasMatches = operation("greater", [variable(aggregates[0]?.variable as string), literal(0n)]);
  const keyOf = (name: string): string =>
    keys.find(({ value }) => value.kind === "variable" && value.name === name)?.variable as string;
  return extended(
    filtered(summed, keys.length > 0 ? [hasMatches] : []),
    carried.map((name) => ({ variable: name, value: variable(keyOf(name)) })),
  );
}
