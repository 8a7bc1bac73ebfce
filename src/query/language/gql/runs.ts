import type { Token } from "antlr4ng";
import { allOf, isHidden } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { EdgePattern, PathPattern, RepeatedPattern } from "../../../model/algebra/pattern.js";
import * as Gql from "../generated/GqlParser.js";
import { errorAt, positionOf, type Syntax, unsupported } from "../source.js";
import { countOf } from "./identifiers.js";

type Element = PathPattern["elements"][number];

/** Each way through a pattern's unions is matched by itself. */
const MAX_WAYS = 64;

/** One way through a piece of a path: its elements, with the conditions of the parentheses that it had. */
export interface Run {
  readonly elements: readonly Element[];
  readonly where?: Expression;
  /** The side that it took of each `|+|`. Equal matches are one only if they took the same sides. */
  readonly sides?: string;
  /** The `COST` of each edge that has one. */
  readonly costs?: readonly Expression[];
}

/** Every combination of one way from each part. */
export function combinations<T>(parts: readonly (readonly T[])[], syntax: Syntax): T[][] {
  let all: T[][] = [[]];
  for (const ways of parts) {
    checkWays(all.length * ways.length, syntax);
    const [only] = ways;
    if (only !== undefined && ways.length === 1) for (const chosen of all) chosen.push(only);
    else all = all.flatMap((chosen) => ways.map((way) => [...chosen, way]));
  }
  return all;
}

function checkWays(count: number, syntax: Syntax): void {
  if (count <= MAX_WAYS) return;
  throw errorAt("LIMIT_EXCEEDED", `The unions of a pattern may give it ${MAX_WAYS} forms at most.`, syntax);
}

export function concatenated(parts: readonly (readonly Run[])[], syntax: Syntax): Run[] {
  return combinations(parts, syntax).map((runs) => ({
    elements: runs.flatMap((run) => run.elements),
    where: allOf(runs.map((run) => run.where)),
    sides: runs.map((run) => run.sides ?? "").join(""),
    costs: runs.flatMap((run) => run.costs ?? []),
  }));
}

/** The terms on either side of `|` or `|+|`. */
export function alternated(terms: readonly (readonly Run[])[], bars: readonly Token[], syntax: Syntax): Run[] {
  const mixed = bars.find((bar) => bar.type !== bars[0]?.type);
  if (mixed) throw errorAt("SYNTAX_ERROR", "To mix | and |+|, use parentheses.", mixed);
  const ways = bars[0]?.type === Gql.GqlParser.MULTISET_BAR ? keptApart(terms, syntax) : terms.flat();
  checkWays(ways.length, syntax);
  const edge = ways.length > 1 ? asOneEdge(ways) : undefined;
  return edge ? [{ elements: [edge] }] : ways;
}

function keptApart(terms: readonly (readonly Run[])[], syntax: Syntax): Run[] {
  const { line, column } = positionOf(syntax);
  return terms.flatMap((runs, side) =>
    runs.map((run) => ({ ...run, sides: `${line}:${column}=${side}(${run.sides ?? ""})` })),
  );
}

/** A union of bare edges that differ only in their labels is one edge pattern, which can be repeated or searched. */
function asOneEdge(ways: readonly Run[]): EdgePattern | undefined {
  const edges = ways.flatMap(({ elements: [edge, extra], where, sides, costs }) =>
    edge?.kind === "edge" && !extra && !where && !sides && !costs?.length && !edge.where && isHidden(edge.variable)
      ? [edge]
      : [],
  );
  const operands = edges.flatMap((edge) => edge.labels ?? []);
  const [first] = edges;
  if (!first || operands.length < ways.length || edges.some((edge) => edge.direction !== first.direction))
    return undefined;
  return { ...first, labels: { kind: "or", operands } };
}

export function quantified(ways: readonly Run[], syntax: Gql.QuantifierContext | null): readonly Run[] {
  if (!syntax) return ways;
  const [run, other] = ways;
  const isPlain = (element: Element): boolean => element.kind !== "repeated" && isHidden(element.variable);
  // A variable of a questioned path is one element or null, where a repeated one would be a list.
  if (syntax.QUESTION() && (other || !run?.elements.every(isPlain)))
    return keptApart([[{ elements: [] }], ways], syntax);
  if (!run || other) throw unsupported("A union or a questioned path inside a quantified path", syntax);
  const elements = run.elements.filter((element) => element.kind !== "repeated");
  if (elements.length < run.elements.length) throw unsupported("A quantifier inside a quantified path", syntax);
  const repeated: RepeatedPattern = {
    kind: "repeated",
    elements,
    ...boundsOf(syntax),
    where: run.where,
    at: positionOf(syntax),
  };
  return [{ elements: [repeated], costs: run.costs }];
}

function boundsOf(syntax: Gql.QuantifierContext): Pick<RepeatedPattern, "min" | "max"> {
  if (syntax.PLUS()) return { min: 1 };
  if (syntax.QUESTION()) return { min: 0, max: 1 };
  const lower = syntax._exact ?? syntax._min;
  const upper = syntax._exact ?? syntax._max;
  const min = lower ? countOf(lower) : 0;
  const max = upper ? countOf(upper) : undefined;
  if (max !== undefined && max < min) {
    throw errorAt("INVALID_STATEMENT", `The lower bound ${min} is above the upper bound ${max}.`, syntax);
  }
  return { min, max };
}
