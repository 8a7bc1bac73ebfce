import type { FieldMap } from "@pothos/core";
import type { Algorithm } from "../../../../algorithms/framework/declaration.js";
import type { Parameter, ParameterType } from "../../../../algorithms/framework/parameter.js";
import { visibleParametersOf } from "../../../../algorithms/framework/settings.js";
import type { AlgebraRequest } from "../../../../database/engine/run-algebra.js";
import { literal, START, variable } from "../../../../model/algebra/build.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import { toJson } from "../../../../model/elements/json.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { EdgeValue, NodeValue, PathValue } from "../../../../model/values/element.js";
import { fromJson } from "../../../../model/values/from-json.js";
import { isList, isRecord, type Uuid, type Value } from "../../../../model/values/value.js";
import type { Context } from "../../context.js";
import type { AllTypes, ObjectType } from "../../schema/builder.js";
import { type ColumnModel, type StreamModel, streamsOf } from "../model/algorithms.js";
import { ANY, type GraphModel } from "../model/model.js";
import { legalName, Namespace } from "../model/names.js";
import { type Input, PlanBuilder, selected } from "../plans/plan-builder.js";
import { ItemReader } from "../run/items.js";
import { BARE } from "../run/operation-context.js";
import { requestOf } from "../run/operations.js";
import { elementType } from "./element-references.js";
import { fieldsOf, type InputRef, type Registry } from "./registry.js";
import { outputOf, outputTypeOf } from "./scalars.js";
import { pathType } from "./walks.js";

/** One result: a record of columns, a path, or a list of one node. */
type Result = NonNullable<Value>;
type ResultFields = PothosSchemaTypes.ObjectFieldBuilder<AllTypes, Result>;

const DEFAULT_BATCH_SIZE = 1000;

const ARGUMENT_TYPES: Readonly<Record<ParameterType, InputRef | [InputRef]>> = {
  integer: "Int",
  float: "Float",
  boolean: "Boolean",
  string: "String",
  floats: ["Float"],
  strings: ["String"],
  node: "ID",
  nodes: ["ID"],
  property: "String",
  properties: ["String"],
};

const PLAIN_COLUMNS = { integer: "BigInt", float: "Float", text: "String", scalar: "JSON" } as const;

/** Adds a subscription for each table that an algorithm can stream. */
export function addAlgorithmFields(types: Registry, algorithms: readonly Algorithm[]): void {
  for (const stream of streamsOf(algorithms)) {
    const parameters = parametersOf(stream.algorithm);
    types.builder.subscriptionField(stream.fieldName, (t) =>
      t.field({
        type: [rowType(types, stream)],
        description: stream.algorithm.description,
        args: {
          ...fieldsOf(parameters, ({ parameter }) =>
            t.arg({
              type: ARGUMENT_TYPES[parameter.type ?? "string"],
              required: parameter.required ?? false,
              description: describe(parameter),
            }),
          ),
          projection: t.arg.string({ description: "The projection to run on. Without it, the graph as it is." }),
          batchSize: t.arg.int({ defaultValue: DEFAULT_BATCH_SIZE, description: "The most rows in one event." }),
        },
        subscribe(_root, args: Input, context, info) {
          const given = [...parameters].map(([field, { name }]) => [name, args[field]]);
          const request = requestOf(types.graph, context, info.operation);
          return run({ stream, graph: types.graph, context, request }, Object.fromEntries(given), args);
        },
        resolve: (results) => results,
      }),
    );
  }
}

/** By argument name. Nodes are given as nodes here, so there is no choice of how to show them. */
function parametersOf(algorithm: Algorithm): Map<string, { name: string; parameter: Parameter<unknown, unknown> }> {
  const names = new Namespace(["projection", "batchSize"]);
  const settable = visibleParametersOf(algorithm).filter(([name]) => name !== "return_id_uuid");
  return new Map(settable.map(([name, parameter]) => [names.claim(legalName(name)), { name, parameter }]));
}

function describe({ description, range, default: byDefault }: Parameter<unknown, unknown>): string {
  const notes = [range && `Takes: ${range}.`, byDefault !== undefined && `Default: ${byDefault}.`];
  return [description, ...notes].filter(Boolean).join(" ");
}

interface Call {
  readonly stream: StreamModel;
  readonly graph: GraphModel;
  readonly context: Context;
  readonly request: AlgebraRequest;
}

async function* run(
  { stream, graph, context, request }: Call,
  parameters: Input,
  args: Input,
): AsyncGenerator<Result[]> {
  const batchSize = Number(args.batchSize ?? DEFAULT_BATCH_SIZE);
  if (batchSize < 1) throw new HopgateError("INVALID_VALUE", `batchSize must be at least 1, not ${batchSize}.`);
  const draft = new PlanBuilder(graph);
  const call: Plan = {
    kind: "callAlgorithm",
    input: START,
    name: stream.algorithm.name,
    mode: "stream",
    parameters: draft.parameter(fromJson(parameters)),
    projection: draft.parameter(fromJson(args.projection)),
    options: literal(fromJson({ mode: stream.mode })),
    variable: "result",
  };
  const query = draft.finish(selected(call, [variable("result")]), [BARE]);
  for await (const rows of context.database.streamAlgorithm(request, query)) {
    for (let start = 0; start < rows.length; start += batchSize) {
      context.signal.throwIfAborted();
      yield rows.slice(start, start + batchSize).map(([result]) => result as Result);
    }
  }
}

function rowType(types: Registry, { typeName, columns }: StreamModel): ObjectType<Result> {
  const hasRecords = [...columns.values()].some(({ key }) => key !== undefined);
  return types.builder.objectRef<Result>(typeName).implement({
    description: "A field is null if the parameters do not give its column.",
    fields: (t) => ({
      ...fieldsOf(columns, (column) => columnField(types, column, t)),
      ...((hasRecords || columns.size === 0) && {
        _values: t.field({
          type: "JSON",
          description: "Every column by its own name, with elements as their _uuids.",
          resolve: (result) => toJson(result, types.graph.definition),
        }),
      }),
    }),
  });
}

function columnField(types: Registry, { type, key }: ColumnModel, t: ResultFields): FieldMap[string] {
  const cellOf = (result: Result): Value => {
    if (key === undefined) return isList(result) ? (result[0] ?? null) : result;
    return isRecord(result) ? (result.get(key) ?? null) : null;
  };
  switch (type) {
    case "node":
    case "nodeElement":
      return t.field({
        type: elementType(types, ANY.node),
        nullable: true,
        resolve(result, _args, context, info) {
          const cell = cellOf(result);
          return cell === null ? null : ItemReader.of(context, info).one({ element: nodeOf(cell) });
        },
      });
    case "nodes":
    case "edges":
      return t.field({
        type: [elementType(types, type === "nodes" ? ANY.node : ANY.edge)],
        nullable: true,
        resolve(result, _args, context, info) {
          const cell = cellOf(result);
          if (!isList(cell)) return null;
          const elements = type === "nodes" ? cell.map(nodeOf) : cell.map(edgeOf);
          return ItemReader.of(context, info).all(elements.map((element) => ({ element })));
        },
      });
    case "trail":
    case "path":
      return t.field({ type: pathType(types), nullable: true, resolve: (result) => pathOf(cellOf(result)) });
    default: {
      const scalar = type === "floats" ? "Float" : PLAIN_COLUMNS[type];
      const output = outputTypeOf(types, scalar);
      return t.field({
        type: type === "floats" ? t.listRef(output) : output,
        nullable: true,
        resolve: (result) => outputOf(cellOf(result), scalar, types.graph.definition),
      });
    }
  }
}

function nodeOf(cell: Value): NodeValue {
  return cell instanceof NodeValue ? cell : new NodeValue((cell as Uuid).value);
}

function edgeOf(cell: Value): EdgeValue {
  return new EdgeValue((cell as Uuid).value);
}

/** A trail is a list of the `_uuid`s of a node, an edge, a node and so on. */
function pathOf(cell: Value): PathValue | null {
  if (!isList(cell)) return cell instanceof PathValue ? cell : null;
  const every = (parity: number): Value[] => cell.filter((_uuid, step) => step % 2 === parity);
  return new PathValue(every(0).map(nodeOf), every(1).map(edgeOf));
}
