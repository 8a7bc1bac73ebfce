import type { FieldMap } from "@pothos/core";
import type { GraphQLResolveInfo } from "graphql";
import type { ElementValue } from "../../../../model/values/element.js";
import type { PropertyType } from "../../../../model/values/type.js";
import type { Json, Value } from "../../../../model/values/value.js";
import type { AllTypes, ObjectType } from "../../schema/builder.js";
import { DEFAULT_PAGE_SIZE } from "../limits.js";
import type { ElementModel } from "../model/model.js";
import { isSortable, scalarOf } from "../model/scalars.js";
import type { Grouping } from "../plans/groups.js";
import type { Connection } from "../run/connection.js";
import { ItemReader } from "../run/items.js";
import { scopeOf } from "../run/operation-context.js";
import { Lookahead } from "../run/selection.js";
import { type Aggregates, aggregatesIn, aggregatesType, selectedMeasures } from "./aggregates.js";
import { elementType } from "./element-references.js";
import { enumOfTexts } from "./enumerations.js";
import { countOrderType } from "./filters.js";
import { propertyFields } from "./property-fields.js";
import { fieldsOf, type Registry } from "./registry.js";
import { outputOf, type Typed, valueTypeOf } from "./scalars.js";

/** By field name. */
type GroupKey = ReadonlyMap<string, Value>;

interface Group {
  readonly key: GroupKey;
  readonly aggregate: Aggregates;
}

/** The field `groups` of a connection, if its elements have anything to be grouped by. */
export function groupFields(
  types: Registry,
  model: ElementModel,
  t: PothosSchemaTypes.ObjectFieldBuilder<AllTypes, Connection>,
): FieldMap {
  const fields = [
    ...[...model.properties, ...model.computed].filter(([, { type }]) => isSortable(type)),
    ...[...model.relations].filter(([, { many }]) => !many),
  ];
  if (fields.length === 0) return {};
  const by = enumOfTexts(
    types,
    types.graph.derivedName(model.typeName, "GroupBy"),
    fields.map(([name]) => name),
  );
  return {
    groups: t.field({
      type: [groupType(types, model)],
      description: "The aggregates of all that pass the filter, for each combination of some fields, in their order.",
      args: {
        by: t.arg({ type: [by], required: true }),
        orderBy: t.arg({ type: countOrderType(types), description: "Sorts by the size of the groups first." }),
        first: t.arg.int({ description: `The most groups to give. Without it, ${DEFAULT_PAGE_SIZE}.` }),
      },
      resolve: (connection, args, context, info) => groupsOf(connection, model, args as Grouping, context, info),
    }),
  };
}

async function groupsOf(
  { field, parent }: Connection,
  model: ElementModel,
  grouping: Grouping,
  context: object,
  info: GraphQLResolveInfo,
): Promise<Group[]> {
  const scope = scopeOf(context);
  const { measures, source } = scope.forField(info, () => {
    const selected = selectedMeasures(new Lookahead(scope.graph, info).under("aggregate"), model);
    return { measures: selected, source: field.groups(grouping, selected) };
  });
  const rows = await source(parent);
  const { by } = grouping;
  scope.spend(rows.length * (by.length + measures.length));
  return rows.map((row) => ({
    key: new Map(by.map((name, position) => [name, row[position] ?? null])),
    aggregate: aggregatesIn(row.slice(by.length), measures),
  }));
}

function groupType(types: Registry, model: ElementModel): ObjectType<Group> {
  return types.object<Group>(types.graph.derivedName(model.typeName, "Group"), {
    fields: (t) => ({
      key: t.expose("key", { type: keyType(types, model) }),
      aggregate: t.field({ type: aggregatesType(types, model), resolve: ({ aggregate }) => aggregate }),
    }),
  });
}

function keyType(types: Registry, model: ElementModel): ObjectType<GroupKey> {
  const name = types.graph.derivedName(model.typeName, "GroupKey");
  const output =
    (type: PropertyType) =>
    (key: GroupKey, _args: unknown, context: object, { fieldName }: GraphQLResolveInfo): Json =>
      scopeOf(context).sent(() => outputOf(key.get(fieldName) ?? null, scalarOf(type), types.graph.definition));
  return types.object<GroupKey>(name, {
    description: "What the elements of a group have in common. A field that is not grouped by is null.",
    fields(t) {
      const make = (typed: Typed): FieldMap[string] | undefined =>
        isSortable(typed.type)
          ? t.field({ type: valueTypeOf(types, typed, t), nullable: true, resolve: output(typed.type) })
          : undefined;
      return {
        ...propertyFields(types, model, name, { make }),
        ...fieldsOf(model.computed, make),
        ...fieldsOf(model.relations, ({ far, many }, field) => {
          if (many) return undefined;
          return t.field({
            type: elementType(types, far),
            nullable: true,
            resolve(key, _args, context, info) {
              const element = key.get(field) as ElementValue | null | undefined;
              return element ? ItemReader.of(context, info, far).one({ element }) : null;
            },
          });
        }),
      };
    },
  });
}
