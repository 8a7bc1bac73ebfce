import type { FieldMap, InputFieldMap } from "@pothos/core";
import type { GraphQLResolveInfo } from "graphql";
import type { Rows } from "../../../../database/engine/run-algebra.js";
import { START } from "../../../../model/algebra/build.js";
import type { Display } from "../../../../model/algebra/statement.js";
import type { ElementValue, PathValue } from "../../../../model/values/element.js";
import type { ValueType } from "../../../../model/values/type.js";
import type { Value } from "../../../../model/values/value.js";
import type { AllTypes, ObjectType } from "../../schema/builder.js";
import { ANY } from "../model/model.js";
import { type ProcedureModel, procedureModelsOf } from "../model/procedures.js";
import { scalarOfAny } from "../model/scalars.js";
import { type Input, PlanBuilder, selected } from "../plans/plan-builder.js";
import { callPlan, operandOf } from "../plans/procedures.js";
import { ItemReader } from "../run/items.js";
import { BARE, type OperationContext, scopeOf } from "../run/operation-context.js";
import { Lookahead } from "../run/selection.js";
import type { Arguments } from "./connections.js";
import { elementType } from "./element-references.js";
import { fieldsOf, type Registry } from "./registry.js";
import { inputTypeOf, outputOf, outputTypeOf } from "./scalars.js";
import { pathType } from "./walks.js";

type Row = readonly Value[];
type RowFields = PothosSchemaTypes.ObjectFieldBuilder<AllTypes, Row>;

const WHOLE: Display = { node: "all", edge: "all" };

/** Adds each stored procedure as a query or, if it writes, as a mutation. */
export function addProcedureFields(types: Registry): void {
  for (const model of procedureModelsOf(types.graph)) {
    const field = (t: PothosSchemaTypes.RootFieldBuilder<AllTypes, object, "Query">): FieldMap[string] => {
      const common = { description: model.procedure.description || undefined, args: argumentsOf(types, model, t.arg) };
      if (model.columns.size === 0) {
        return t.boolean({
          ...common,
          resolve: (_root, args, context, info) => call(model, args, context, info).then(() => true),
        });
      }
      return t.field({
        ...common,
        type: [rowType(types, model)],
        resolve: (_root, args, context, info) => call(model, args, context, info),
      });
    };
    // The builders of the two root types differ in nothing that is used here.
    if (model.writes) types.builder.mutationField(model.fieldName, field as never);
    else types.builder.queryField(model.fieldName, field);
  }
}

function argumentsOf(types: Registry, { parameters }: ProcedureModel, arg: Arguments): InputFieldMap {
  return fieldsOf(parameters, ({ type }) => {
    if (type.kind === "node") return arg.id({ description: "The _id of a node." });
    const scalar = scalarOfAny(type);
    const input = inputTypeOf(types, scalar);
    return arg({ type: "element" in type && scalar !== "JSON" ? arg.listRef(input, { required: false }) : input });
  });
}

async function call(model: ProcedureModel, args: Input, context: object, info: GraphQLResolveInfo): Promise<Rows> {
  const scope = scopeOf(context);
  const [draft, lookahead] = [new PlanBuilder(scope.graph), new Lookahead(scope.graph, info)];
  const displays = [...model.columns].map(([field, { type }]): Display => {
    const { kind } = "element" in type ? type.element : type;
    if (kind !== "node" && kind !== "edge") return scalarOfAny(type) === "JSON" ? WHOLE : BARE;
    const selection = lookahead.under(field).properties();
    return { node: selection, edge: selection };
  });
  const plan = callPlan(model, args, draft, await nodesOfCaller(model, args, scope));
  const query = displays.length > 0 ? draft.finish(plan, displays) : draft.finishWithoutResult(plan);
  const rows = await scope.transaction.rows({ ...query, loadsEnds: displays.includes(WHOLE) });
  scope.spend(rows.length * lookahead.width);
  return rows;
}

/** A procedure with its author's rights is given only nodes that its caller can see, so the caller looks them up. */
async function nodesOfCaller(
  { procedure, parameters }: ProcedureModel,
  args: Input,
  scope: OperationContext,
): Promise<Map<string, Value>> {
  const found = new Map<string, Value>();
  for (const [name, { type }] of procedure.runsAsCreator ? parameters : []) {
    if (type.kind !== "node") continue;
    const draft = new PlanBuilder(scope.graph);
    const [row] = await scope.transaction.rows(
      draft.finish(selected(START, [operandOf(Object.hasOwn(args, name) ? args[name] : null, type, draft)]), [BARE]),
    );
    found.set(name, row?.[0] ?? null);
  }
  return found;
}

function rowType(types: Registry, { fieldName, columns }: ProcedureModel): ObjectType<Row> {
  const placed = [...columns].map(([name, { type }], position) => [name, { type, position }] as const);
  return types.object<Row>(types.graph.derivedName(fieldName, "Row"), {
    fields: (t) => fieldsOf(placed, ({ type, position }) => columnField(types, type, position, t)),
  });
}

function columnField(types: Registry, type: ValueType, position: number, t: RowFields): FieldMap[string] {
  const { kind } = "element" in type ? type.element : type;
  if (type.kind === "path") {
    return t.field({ type: pathType(types), nullable: true, resolve: (row) => row[position] as PathValue | null });
  }
  if (kind === "node" || kind === "edge") {
    const element = elementType(types, ANY[kind]);
    const read = (value: Value | undefined, context: object, info: GraphQLResolveInfo) =>
      value ? ItemReader.of(context, info).one({ element: value as ElementValue }) : null;
    if (type.kind === kind) {
      return t.field({
        type: element,
        nullable: true,
        resolve: (row, _args, context, info) => read(row[position], context, info),
      });
    }
    return t.field({
      type: [element],
      nullable: { list: true, items: true },
      resolve: (row, _args, context, info) =>
        (row[position] as Value[] | null)?.map((item) => read(item, context, info)),
    });
  }
  const scalar = scalarOfAny(type);
  const output = outputTypeOf(types, scalar);
  return t.field({
    type: "element" in type && scalar !== "JSON" ? t.listRef(output, { nullable: true }) : output,
    nullable: true,
    resolve: (row, _args, context) =>
      scopeOf(context).sent(() => outputOf(row[position] ?? null, scalar, types.graph.definition)),
  });
}
