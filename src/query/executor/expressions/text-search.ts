import type { Expression, TextSearch } from "../../../model/algebra/expression.js";
import type { GraphDefinition, IndexDefinition } from "../../../model/catalog/catalog.js";
import { propertyWithId, schemaWithId } from "../../../model/catalog/lookup.js";
import { HopgateError, required } from "../../../model/errors/error.js";
import { matchesText } from "../../../model/fulltext/match.js";
import { RelevanceScorer } from "../../../model/fulltext/score.js";
import { parseTextQuery } from "../../../model/fulltext/text-query.js";
import { tokenize } from "../../../model/fulltext/tokenize.js";
import { type ElementKind, type ElementRecord, isElement, schemaIdOf } from "../../../model/values/element.js";
import { describeValue } from "../../../model/values/text.js";
import type { Value } from "../../../model/values/value.js";
import type { EvaluationContext, Execution } from "../execution.js";
import type { Row } from "../row.js";

type Evaluate = (row: Row, context: EvaluationContext) => Value;

/** A node index and an edge index may share a name. */
function indexesNamed(graph: GraphDefinition, name: string): IndexDefinition[] {
  return graph.indexes.filter((index) => index.type === "fulltext" && index.name === name);
}

function propertyNames(graph: GraphDefinition, index: IndexDefinition, schemaId?: number): string[] {
  return index.fields
    .filter((field) => schemaId === undefined || field.schemaId === schemaId)
    .map((field) => propertyWithId(schemaWithId(graph, index.kind, field.schemaId), field.propertyId).name);
}

export function searchedProperties(graph: GraphDefinition, name: string): string[] {
  return indexesNamed(graph, name).flatMap((index) => propertyNames(graph, index));
}

function tokensOf(record: ElementRecord | undefined, names: readonly string[]): string[] {
  return names.flatMap((name) => {
    const text = record?.properties.get(name);
    return typeof text === "string" ? tokenize(text) : [];
  });
}

const scorerKey = (kind: ElementKind, index: string, query: string): string => JSON.stringify([kind, index, query]);

export function compileTextSearch(search: TextSearch, compile: (operand: Expression) => Evaluate): Evaluate {
  const [subject, keywords] = [compile(required(search.subject, "subject")), compile(search.query)];
  let last = { text: "", query: parseTextQuery("") };
  return (row, context) => {
    const [element, text] = [subject(row, context), keywords(row, context)];
    if (element === null || text === null) return null;
    if (!isElement(element) || typeof text !== "string") {
      const given = describeValue(isElement(element) ? text : element);
      throw new HopgateError("TYPE_ERROR", `A full-text search takes an element and text, not ${given}.`);
    }
    const index = indexesNamed(context.graph, search.index).find(({ kind }) => kind === element.kind);
    const tokens = tokensOf(element.record, index ? propertyNames(context.graph, index, schemaIdOf(element.uuid)) : []);
    if (search.result === "score") {
      return context.scorers?.get(scorerKey(element.kind, search.index, text))?.score(tokens) ?? 0;
    }
    if (last.text !== text) last = { text, query: parseTextQuery(text) };
    return matchesText(last.query, tokens);
  };
}

/** A score weighs a word by how rare it is, so the whole index is read once for each query. */
export async function prepareScores(name: string, query: string, execution: Execution): Promise<void> {
  const { graph, scorers, signal } = execution;
  const reader = execution.environment.visible ?? execution.reader;
  for (const index of indexesNamed(graph, name)) {
    const key = scorerKey(index.kind, name, query);
    if (scorers.has(key)) continue;
    const scorer = new RelevanceScorer(parseTextQuery(query));
    for (const schemaId of new Set(index.fields.map((field) => field.schemaId))) {
      const names = propertyNames(graph, index, schemaId);
      for await (const records of reader.scan(index.kind, schemaId, names, signal)) {
        for (const record of records) scorer.add(tokensOf(record, names));
        await execution.checkpoint();
      }
    }
    scorers.set(key, scorer);
  }
}
