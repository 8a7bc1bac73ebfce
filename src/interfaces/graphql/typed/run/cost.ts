import {
  type ExecutionArgs,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
  valueFromASTUntyped,
} from "graphql";
import { HopgateError } from "../../../../model/errors/error.js";
import { MAX_COST, pageSizeOf } from "../limits.js";

interface Operation {
  readonly schema: GraphQLSchema;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  readonly variables: Readonly<Record<string, unknown>>;
}

/** Refuses a valid operation that asks for too much, before anything is read. */
export function checkCost(args: ExecutionArgs, definition: OperationDefinitionNode): void {
  const { schema, document } = args;
  const fragments = document.definitions.flatMap((each) => (each.kind === Kind.FRAGMENT_DEFINITION ? [each] : []));
  const defaults = (definition.variableDefinitions ?? []).map(({ variable, defaultValue }) => [
    variable.name.value,
    defaultValue && valueFromASTUntyped(defaultValue),
  ]);
  const operation: Operation = {
    schema,
    fragments: new Map(fragments.map((fragment) => [fragment.name.value, fragment])),
    variables: { ...Object.fromEntries(defaults), ...args.variableValues },
  };
  const cost = costOf(definition.selectionSet, schema.getRootType(definition.operation), 1, operation);
  if (cost <= MAX_COST) return;
  const message = `Were every page full, the operation would give ${cost} elements, which is past the cost limit of ${MAX_COST}. Ask for smaller pages with "first".`;
  throw new HopgateError("LIMIT_EXCEEDED", message);
}

/** The most elements under one object of a type. `pageSize` is the length of its lists, if it is a connection. */
function costOf(
  { selections }: SelectionSetNode,
  type: GraphQLNamedType | null | undefined,
  pageSize: number,
  operation: Operation,
): number {
  let cost = 0;
  for (const selection of selections) {
    if (selection.kind === Kind.FIELD) {
      cost += costOfField(selection, type, pageSize, operation);
      continue;
    }
    const fragment =
      selection.kind === Kind.INLINE_FRAGMENT ? selection : operation.fragments.get(selection.name.value);
    const narrowed = fragment?.typeCondition ? operation.schema.getType(fragment.typeCondition.name.value) : type;
    if (fragment) cost += costOf(fragment.selectionSet, narrowed, pageSize, operation);
  }
  return cost;
}

function costOfField(
  node: FieldNode,
  parent: GraphQLNamedType | null | undefined,
  pageSize: number,
  operation: Operation,
): number {
  const field = isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[node.name.value] : undefined;
  if (!field || !node.selectionSet) return 0;
  const type = getNamedType(field.type);
  const ownSize = field.args.some(({ name }) => name === "first") ? requestedSize(node, operation) : undefined;
  if (!isListType(getNullableType(field.type))) return costOf(node.selectionSet, type, ownSize ?? 1, operation);
  return (ownSize ?? pageSize) * (1 + costOf(node.selectionSet, type, 1, operation));
}

/** A size that is no number is left for the executor to refuse. */
function requestedSize(node: FieldNode, { variables }: Operation): number {
  const [first, last] = ["first", "last"].map((name) => {
    const argument = node.arguments?.find((each) => each.name.value === name);
    const value = argument && valueFromASTUntyped(argument.value, variables);
    return typeof value === "number" ? value : undefined;
  });
  return pageSizeOf({ first, last });
}
