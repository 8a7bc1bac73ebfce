import {
  type ExecutionArgs,
  type GraphQLType,
  getNamedType,
  isInputObjectType,
  type OperationDefinitionNode,
  typeFromAST,
} from "graphql";
import { MAX_INPUT_DEPTH, tooDeepInput } from "../../document-limits.js";

/** A request's variables, in the form that the executor reads rightly. */
export function variablesOf(
  { schema, variableValues }: ExecutionArgs,
  operation: OperationDefinitionNode | undefined,
): Record<string, unknown> {
  const definitions = operation?.variableDefinitions ?? [];
  const types = new Map(definitions.map(({ variable, type }) => [variable.name.value, typeFromAST(schema, type)]));
  return prepareObject(variableValues ?? {}, (name) => types.get(name), 0);
}

function prepare(value: unknown, type: GraphQLType | undefined, depth: number): unknown {
  const named = getNamedType(type);
  // A long run of digits was read as an exact integer, which GraphQL's own scalars do not take.
  if (typeof value === "bigint" && named?.name === "Float") return Number(value);
  if (typeof value === "bigint" && named?.name === "ID") return String(value);
  if (typeof value !== "object" || value === null) return value;
  if (depth > MAX_INPUT_DEPTH) throw tooDeepInput();
  if (Array.isArray(value)) return value.map((item) => prepare(item, named, depth + 1));
  const fields = isInputObjectType(named) ? named.getFields() : undefined;
  return prepareObject(value, (name) => fields?.[name]?.type, depth);
}

/** The executor would take what an object inherits for a field that was given, if a property is named `constructor`. */
function prepareObject(
  object: object,
  typeOf: (name: string) => GraphQLType | undefined,
  depth: number,
): Record<string, unknown> {
  const copy = Object.create(null);
  for (const [name, item] of Object.entries(object)) copy[name] = prepare(item, typeOf(name), depth + 1);
  return copy;
}
