import {
  call,
  everyElement,
  extended,
  filtered,
  HIDDEN_PREFIX,
  literal,
  operation,
  property,
  START,
  variable,
} from "../../model/algebra/build.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { Binding, CallProcedure, Plan } from "../../model/algebra/plan.js";
import type { GraphDefinition, IndexDefinition } from "../../model/catalog/catalog.js";
import { propertyWithId, schemaWithId } from "../../model/catalog/lookup.js";
import { indexesLike, indexNoun } from "../../model/definitions/indexes.js";
import { vectorOptionsOf } from "../../model/definitions/vector-options.js";
import { HopgateError, required } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { ElementKind } from "../../model/values/element.js";
import { type Callee, operandsFor } from "./callee.js";

const MEASURES = {
  L2: { name: "euclidean_distance", descending: false },
  COSINE: { name: "cosine_similarity", descending: true },
  IP: { name: "inner_product", descending: true },
} as const;

const TARGET = `${HIDDEN_PREFIX}target`;
const CANDIDATE = `${HIDDEN_PREFIX}candidate`;
const SCORE = `${HIDDEN_PREFIX}score`;

/** An exact search: every vector of the index's length is scored, and the sort keeps only the best. */
export function vectorSearch(kind: ElementKind, site: CallProcedure, graph: GraphDefinition): Callee {
  const [name, limit, target] = operandsFor(site, ["index", "limit", "vector"]);
  const index = indexNamed(required(name, "index"), kind, graph);
  const { similarity, dimensions } = vectorOptionsOf(index);
  const { schemaId, propertyId } = required(index.fields[0], "indexed property");
  const schema = schemaWithId(graph, kind, schemaId);
  const stored = property(variable(CANDIDATE), propertyWithId(schema, propertyId).name);
  const measure = MEASURES[similarity];

  const where = operation("equal", [call("size", [stored]), literal(BigInt(dimensions))]);
  const candidates: Plan = {
    kind: "match",
    input: START,
    paths: [everyElement(kind, CANDIDATE, schema.name)],
    differentEdges: true,
    where,
  };
  const scored = extended(candidates, [
    { variable: SCORE, value: call(measure.name, [stored, variable(TARGET)], site.at) },
  ]);
  const uuid = property(variable(CANDIDATE), "_uuid");
  const ranked: Plan = {
    kind: "sort",
    input: filtered(scored, [operation("not", [operation("isNull", [variable(SCORE)])])]),
    keys: [
      { value: variable(SCORE), descending: measure.descending, nullsFirst: false },
      { value: uuid, descending: false, nullsFirst: false },
    ],
  };
  const columns: Binding[] = [
    { variable: "_uuid", value: uuid },
    { variable: "score", value: variable(SCORE) },
  ];
  const result: Expression = { kind: "record", fields: columns.map(({ variable: name, value }) => ({ name, value })) };
  return {
    inputs: [{ variable: TARGET, value: required(target, "vector") }],
    plan: { kind: "slice", input: ranked, limit, at: site.at },
    columns,
    extras: [
      { variable: "result", value: result },
      { variable: kind, value: variable(CANDIDATE) },
    ],
  };
}

function indexNamed(name: Expression, kind: ElementKind, graph: GraphDefinition): IndexDefinition {
  if (name.kind !== "literal" || typeof name.value !== "string") {
    throw new HopgateError("INVALID_STATEMENT", "A vector search names its index with a string.", name.at);
  }
  const indexes = indexesLike(graph, kind, "vector");
  const index = indexes.find((candidate) => candidate.name === name.value);
  if (index) return index;
  const names = indexes.map((candidate) => candidate.name);
  throw unknownName(indexNoun(kind, "vector"), name.value, names, name.at);
}
