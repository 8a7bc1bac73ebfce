import type { FieldMap } from "@pothos/core";
import type { GraphQLResolveInfo } from "graphql";
import { START, variable } from "../../../../model/algebra/build.js";
import type { ElementValue } from "../../../../model/values/element.js";
import type { AllTypes } from "../../schema/builder.js";
import type { ElementModel } from "../model/model.js";
import type { ComputedModel, RelationModel } from "../model/relations.js";
import { scalarOf } from "../model/scalars.js";
import { listRelation } from "../plans/listing.js";
import { type Input, PARENT, PlanBuilder, selected } from "../plans/plan-builder.js";
import { computedValue } from "../plans/related.js";
import { connect } from "../run/connection.js";
import { type Item, ItemReader } from "../run/items.js";
import { BARE, scopeOf } from "../run/operation-context.js";
import { displayOf } from "../run/selection.js";
import { connectionArguments, connectionType } from "./connections.js";
import { elementType } from "./element-references.js";
import { orderByType, whereType } from "./filters.js";
import { fieldsOf, type Registry } from "./registry.js";
import { outputOf, valueTypeOf } from "./scalars.js";

export type ItemFields = PothosSchemaTypes.FieldBuilder<AllTypes, Item, "Object" | "Interface">;

/** The relationship fields and the computed fields of a schema's type. */
export function relationFields(types: Registry, { relations, computed }: ElementModel, t: ItemFields): FieldMap {
  return {
    ...fieldsOf(relations, (relation) => (relation.many ? toManyField : toOneField)(types, relation, t)),
    ...fieldsOf(computed, (field) => computedField(types, field, t)),
  };
}

function toOneField(types: Registry, relation: RelationModel, t: ItemFields): FieldMap[string] {
  return t.field({
    type: elementType(types, relation.far),
    nullable: true,
    description: relation.description || undefined,
    resolve: (item, _args, context, info) => findOne(relation, item, context, info),
  });
}

async function findOne(
  relation: RelationModel,
  { element }: Item,
  context: object,
  info: GraphQLResolveInfo,
): Promise<Item | null> {
  const scope = scopeOf(context);
  const { source, reader } = scope.forField(info, () => {
    const draft = new PlanBuilder(scope.graph);
    const { plan, subject } = listRelation(relation, {}, draft);
    const displays = [displayOf(scope.graph, info, relation.far)];
    return {
      source: scope.source({ plan: selected(plan, [variable(subject.variable)]), displays, mostRows: 1 }, draft),
      reader: ItemReader.create(scope, info, relation.far),
    };
  });
  const [row] = await source(element);
  return row ? reader.one({ element: row[0] as ElementValue }) : null;
}

function toManyField(types: Registry, relation: RelationModel, t: ItemFields): FieldMap[string] {
  const edge = relation.hop?.edge;
  const link = edge && edge.properties.size > 0 ? edge : undefined;
  return t.field({
    type: connectionType(types, relation.far, link),
    description: relation.description || undefined,
    args: {
      ...connectionArguments(types, relation.far, t.arg),
      ...(link && {
        edgeWhere: t.arg({ type: whereType(types, link), description: "Must hold for the edge to each node." }),
        edgeOrderBy: t.arg({ type: [orderByType(types, link)], description: "Sorts before orderBy does." }),
      }),
    },
    resolve: (item, args: Input, context, info) =>
      connect((draft) => listRelation(relation, args, draft), item, args, context, info),
  });
}

function computedField(types: Registry, field: ComputedModel, t: ItemFields): FieldMap[string] {
  return t.field({
    type: valueTypeOf(types, field, t),
    nullable: true,
    description: field.description || undefined,
    async resolve({ element }, _args, context, info) {
      const scope = scopeOf(context);
      const source = scope.forField(info, () => {
        const draft = new PlanBuilder(scope.graph);
        const plan = selected(START, [computedValue(field, PARENT, draft)]);
        return scope.source({ plan, displays: [BARE], mostRows: 1 }, draft);
      });
      const [row] = await source(element);
      return scope.sent(() => outputOf(row?.[0] ?? null, scalarOf(field.type), scope.graph.definition));
    },
  });
}
