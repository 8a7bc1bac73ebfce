import type { Command, GraphShape, ProjectionSpelling } from "../../../../model/algebra/command.js";
import { CURRENT_GRAPH } from "../../../../model/algebra/commands/graphs.js";
import * as Gql from "../../generated/GqlParser.js";
import { unquote } from "../../literals.js";
import { errorAt, present, unhandled } from "../../source.js";
import { recordOf } from "../expressions.js";
import { countOf, nameOf, optionalName } from "../identifiers.js";
import type { Translation } from "../translation.js";
import { commentOf, graphTypeOf, ifTakenOf, optionalElement, renamingOf } from "./definitions.js";

export function graphCommandOf(syntax: Gql.GraphCommandContext, translation: Translation): Command {
  if (syntax instanceof Gql.ShowGraphTypesContext) return { kind: "showGraphTypes" };
  if (syntax instanceof Gql.ShowCreateGraphContext) {
    const graph = optionalGraphName(syntax.name());
    return { kind: "showCreateGraph", graph: graph === CURRENT_GRAPH ? undefined : graph };
  }
  if (syntax instanceof Gql.ShowGraphsContext) {
    return { kind: "showGraphs", name: optionalGraphName(syntax.name()), counts: true };
  }
  if (syntax instanceof Gql.CreateGraphContext) return createGraphOf(syntax);
  if (syntax instanceof Gql.CreateGraphTypeContext) return createGraphTypeOf(syntax);
  if (syntax instanceof Gql.DropGraphTypeContext) {
    return { kind: "dropGraphType", name: nameOf(syntax.name()), ifExists: syntax.ifExists() !== null };
  }
  if (syntax instanceof Gql.DropGraphContext) {
    const force = syntax.FORCE() !== null;
    return { kind: "dropGraph", name: nameOf(syntax.name()), ifExists: syntax.ifExists() !== null, force };
  }
  if (syntax instanceof Gql.AlterGraphContext) {
    return { kind: "alterGraph", name: graphNameOf(syntax.name()), ...renamingOf(syntax.renaming()) };
  }
  if (syntax instanceof Gql.MoveGraphContext) return moveGraphOf(syntax);
  if (syntax instanceof Gql.TruncateContext) {
    const schema = optionalName(syntax.schemaChoice()?.name());
    return {
      kind: "truncate",
      graph: graphNameOf(syntax.name()),
      element: optionalElement(syntax.elementKind()),
      schema,
    };
  }
  if (syntax instanceof Gql.CompactGraphContext) return { kind: "compactGraph", name: graphNameOf(syntax.name()) };
  if (syntax instanceof Gql.UseGraphContext) return { kind: "useGraph", name: graphNameOf(syntax.name()) };
  return analyticsCommandOf(syntax, translation);
}

function graphNameOf(syntax: Gql.NameContext): string {
  if (syntax.start?.type === Gql.GqlParser.CURRENT_GRAPH) return CURRENT_GRAPH;
  return nameOf(syntax);
}

function optionalGraphName(syntax: Gql.NameContext | null | undefined): string | undefined {
  return syntax ? graphNameOf(syntax) : undefined;
}

function namedShape(name: Gql.NameContext, isLike: boolean): Extract<GraphShape, { name: string }> {
  return isLike ? { kind: "like", name: graphNameOf(name) } : { kind: "graphType", name: nameOf(name) };
}

function createGraphOf(syntax: Gql.CreateGraphContext): Command {
  const options = syntax.graphOption();
  const copyOf = optionalGraphName(options.find((option) => option.COPY())?.name());
  const shards = options.find((option) => option.shards())?.shards();
  const partitionBy = optionalName(options.find((option) => option.PARTITION())?.name());
  return {
    kind: "createGraph",
    name: nameOf(syntax.name()),
    shape: copyOf === undefined || syntax.graphShape() ? shapeOf(syntax.graphShape()) : { kind: "like", name: copyOf },
    copyOf,
    description: commentOf(options.find((option) => option.comment())?.comment()),
    placement: shards || partitionBy ? { shards: shards?.INTEGER().map(countOf), partitionBy } : undefined,
    ifTaken: ifTakenOf(syntax),
  };
}

function createGraphTypeOf(syntax: Gql.CreateGraphTypeContext): Command {
  const command = {
    kind: "createGraphType",
    name: nameOf(present(syntax.name(0))),
    ifTaken: ifTakenOf(syntax),
  } as const;
  const type = syntax.graphType();
  if (type) return { ...command, shape: { kind: "inline", type: graphTypeOf(type) } };
  return { ...command, shape: namedShape(present(syntax._source), syntax.LIKE() !== null) };
}

function shapeOf(syntax: Gql.GraphShapeContext | null): GraphShape {
  if (syntax?.ANY()) return { kind: "open" };
  const name = syntax?.name();
  if (name) return namedShape(name, Boolean(syntax?.LIKE()));
  const type = syntax?.graphType();
  return { kind: "inline", type: type ? graphTypeOf(type) : { schemas: [] } };
}

function moveGraphOf(syntax: Gql.MoveGraphContext): Command {
  const [name, setting] = syntax.name();
  if (setting && nameOf(setting) !== "strategy") throw errorAt("SYNTAX_ERROR", "Expected strategy.", setting);
  const strategy = syntax.STRING();
  return {
    kind: "moveGraph",
    name: graphNameOf(present(name)),
    shards: syntax.shards().INTEGER().map(countOf),
    strategy: strategy ? unquote(strategy) : undefined,
  };
}

function analyticsCommandOf(syntax: Gql.GraphCommandContext, translation: Translation): Command {
  const spelling: ProjectionSpelling = syntax.getToken(Gql.GqlParser.HDC, 0) ? "hdc" : "projection";
  const server = optionalName(syntax.getRuleContext(0, Gql.ServerContext)?.name());
  if (syntax instanceof Gql.ShowProjectionsContext) {
    return { kind: "showProjections", spelling, name: optionalName(syntax.name()), server };
  }
  if (syntax instanceof Gql.CreateProjectionContext) {
    const record = syntax.record();
    const options = record ? recordOf(record, translation) : undefined;
    const ifNotExists = syntax.ifNotExists() !== null;
    return { kind: "createProjection", spelling, name: nameOf(syntax.name()), options, server, ifNotExists };
  }
  if (syntax instanceof Gql.DropProjectionContext) {
    return { kind: "dropProjection", name: nameOf(syntax.name()), ifExists: syntax.ifExists() !== null };
  }
  if (syntax instanceof Gql.ShowAlgorithmsContext) {
    return { kind: "showAlgorithms", name: optionalName(syntax.name()), server };
  }
  return unhandled(syntax);
}
