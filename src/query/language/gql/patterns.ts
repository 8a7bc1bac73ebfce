import { allOf, operation, property, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type {
  Direction,
  EdgePattern,
  NodePattern,
  PathMode,
  PathPattern,
  Selector,
} from "../../../model/algebra/pattern.js";
import type { ElementKind } from "../../../model/values/element.js";
import * as Gql from "../generated/GqlParser.js";
import { errorAt, positionOf, present, unsupported } from "../source.js";
import { refuseCommentAsEdge } from "./cypher-hints.js";
import { conditionOf, expressionOf, recordOf } from "./expressions.js";
import { countOf, declare } from "./identifiers.js";
import { labelExpressionOf } from "./labels.js";
import { alternated, concatenated, quantified, type Run } from "./runs.js";
import { simplifiedRunsOf } from "./simplified-paths.js";
import type { Translation } from "./translation.js";

/** One way through the unions of a path pattern. */
export interface PathForm {
  readonly path: PathPattern;
  readonly sides: string;
}

export function pathFormsOf(
  syntax: Gql.PathPatternContext,
  prefix: Gql.PathPrefixContext | null,
  defaultMode: PathMode,
  translation: Translation,
): PathForm[] {
  // Parentheses around the whole path may give it what the text before them has not.
  const whole = wholeSubpath(syntax.pathExpression());
  if (whole?.variable() && syntax.variable()) throw unsupported("A second variable for a path", whole);
  if (whole?.pathMode() && prefix?.pathMode()) throw unsupported("A second mode for a path", whole);
  const name = syntax.variable() ?? whole?.variable();
  const writtenMode = prefix?.pathMode() ?? whole?.pathMode();
  const mode = (writtenMode?.getText().toLowerCase() as PathMode | undefined) ?? defaultMode;
  const selector = prefix ? selectorOf(prefix) : undefined;
  const pathVariable = name ? declare(name, translation) : undefined;
  const runs = whole ? subpathOf(whole, translation) : runsOf(syntax.pathExpression(), translation);
  if (selector && runs.length > 1)
    throw unsupported("A selector over a union or a questioned path with variables", syntax);

  return runs.map(({ elements, where, sides = "", costs = [] }) => {
    if (elements.length === 0)
      throw errorAt("INVALID_STATEMENT", "A path needs a part that is not questioned.", syntax);
    const at = positionOf(syntax);
    return {
      path: { variable: pathVariable, elements, mode, where, selector: weighted(selector, costs, prefix, syntax), at },
      sides,
    };
  });
}

function weighted(
  selector: Selector | undefined,
  [weight, extra]: readonly Expression[],
  prefix: Gql.PathPrefixContext | null,
  syntax: Gql.PathPatternContext,
): Selector | undefined {
  const isCheapest = Boolean(prefix?.selector()?.CHEAPEST());
  if (isCheapest === (weight !== undefined) && !extra) return weight ? { ...selector, weight } : selector;
  const message = "CHEAPEST and COST go together, on one edge, as in ANY CHEAPEST (a)-[e COST e.km]->+(b).";
  throw errorAt("INVALID_STATEMENT", message, syntax);
}

function wholeSubpath(syntax: Gql.PathExpressionContext): Gql.SubpathContext | undefined {
  const subpath = syntax.pathTerm(0)?.pathFactor(0)?.subpath();
  return subpath && subpath.stop === syntax.stop ? subpath : undefined;
}

function selectorOf(prefix: Gql.PathPrefixContext): Selector | undefined {
  const syntax = prefix.selector();
  if (!syntax) return undefined;
  if (syntax.PARAMETER()) throw unsupported("A parameter as the number of paths", syntax);
  const digits = syntax.INTEGER();
  const count = digits ? countOf(digits) : 1;
  if (prefix.GROUP()) {
    if (syntax.ALL() || !syntax.SHORTEST() || syntax.ANY())
      throw errorAt("SYNTAX_ERROR", "Only SHORTEST k takes GROUP.", prefix);
    return { lengths: count };
  }
  if (syntax.ALL()) return syntax.SHORTEST() || syntax.CHEAPEST() ? { lengths: 1 } : undefined;
  return { paths: count };
}

function runsOf(syntax: Gql.PathExpressionContext, translation: Translation): Run[] {
  const terms = syntax.pathTerm().map((term) => {
    const factors = term.pathFactor().map((factor) => quantified(factorOf(factor, translation), factor.quantifier()));
    return concatenated(factors, term);
  });
  return alternated(terms, syntax._bars, syntax);
}

function factorOf(syntax: Gql.PathFactorContext, translation: Translation): Run[] {
  const node = syntax.nodePattern();
  if (node) {
    refuseCommentAsEdge(node);
    return [{ elements: [{ kind: "node", ...fillerOf("node", node.filler(), translation), at: positionOf(node) }] }];
  }
  const edge = syntax.edgePattern() ?? syntax.undirectedEdge();
  if (edge) {
    const elements = [edgeOf(edge, translation)];
    const cost = syntax.edgePattern()?.expression();
    return [{ elements, costs: cost ? [expressionOf(cost, translation)] : [] }];
  }
  const simplified = syntax.simplifiedPath();
  if (simplified) return simplifiedRunsOf(simplified.simplifiedExpression(), directionOf(simplified), translation);

  const subpath = present(syntax.subpath());
  if (subpath.variable()) throw unsupported("A variable for part of a path", subpath);
  if (subpath.pathMode()) throw unsupported("A path mode for part of a path", subpath);
  return subpathOf(subpath, translation);
}

function subpathOf(syntax: Gql.SubpathContext, translation: Translation): Run[] {
  const runs = runsOf(syntax.pathExpression(), translation);
  const condition = conditionOf(syntax.where(), translation);
  return runs.map((run) => ({ ...run, where: allOf([run.where, condition]) }));
}

export function directionOf(syntax: Gql.EdgePatternContext | Gql.SimplifiedPathContext): Direction {
  const left = syntax.LESS() !== null;
  const right = syntax.ARROW() !== null;
  if (left === right) return "both";
  return right ? "out" : "in";
}

/** `<~` and `~>` also match a directed edge, and every edge is one. */
function directedHalfOf(syntax: Gql.UndirectedEdgeContext): Direction {
  if (syntax.LESS()) return syntax.GREATER() ? "both" : "in";
  if (syntax.GREATER()) return "out";
  throw unsupported("An undirected edge pattern (every edge has a direction)", syntax);
}

function edgeOf(syntax: Gql.EdgePatternContext | Gql.UndirectedEdgeContext, translation: Translation): EdgePattern {
  const filler = fillerOf("edge", syntax.filler(), translation);
  const direction = syntax instanceof Gql.EdgePatternContext ? directionOf(syntax) : directedHalfOf(syntax);
  return { kind: "edge", direction, ...filler, at: positionOf(syntax) };
}

export function elementVariable(kind: ElementKind, syntax: Gql.FillerContext | null, translation: Translation): string {
  const name = syntax?.variable();
  return name ? declare(name, translation) : translation.hidden.next(kind);
}

function fillerOf(
  kind: ElementKind,
  syntax: Gql.FillerContext | null,
  translation: Translation,
): Omit<NodePattern, "kind"> {
  const name = elementVariable(kind, syntax, translation);
  if (!syntax) return { variable: name };
  if (syntax.PARAMETER()) throw unsupported("A parameter as the property map of a MATCH", syntax);
  const labels = syntax.labelExpression();
  const record = syntax.record();
  const equalities = (record ? recordOf(record, translation).fields : []).map((field) =>
    operation("equal", [property(variable(name), field.name, field.value.at), field.value], field.value.at),
  );
  return {
    variable: name,
    labels: labels ? labelExpressionOf(labels) : undefined,
    where: allOf([...equalities, conditionOf(syntax.where(), translation)]),
  };
}
