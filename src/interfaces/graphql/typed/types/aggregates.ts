import type { GraphQLResolveInfo } from "graphql";
import type { Value } from "../../../../model/values/value.js";
import type { ObjectType } from "../../schema/builder.js";
import type { ElementModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";
import { isSortable, SCALARS, type ScalarName, scalarFamily, scalarOf } from "../model/scalars.js";
import type { Connection, Measure } from "../run/connection.js";
import { scopeOf } from "../run/operation-context.js";
import { Lookahead } from "../run/selection.js";
import { propertyFields } from "./property-fields.js";
import { fieldsOf, type Registry } from "./registry.js";
import { outputOf, outputTypeOf } from "./scalars.js";

/** Gives a measure that the operation selects. */
export type Aggregates = (measure: Measure) => Value;
/** Gives a measure of one property, by the name of its function. */
type PropertyAggregates = (name: string) => Value;

const COUNT: Measure = { name: "count" };

export function aggregatesType(types: Registry, model: ElementModel): ObjectType<Aggregates> {
  const name = typeFamily(model.typeName).aggregates;
  return types.object<Aggregates>(name, {
    fields: (t) => ({
      _count: t.int({ resolve: (aggregates) => Number(aggregates(COUNT)) }),
      ...propertyFields(types, model, name, {
        make({ type }) {
          if (!isSortable(type)) return undefined;
          return t.field({
            type: propertyAggregatesType(types, scalarOf(type)),
            resolve:
              (aggregates, _args, _context, { fieldName }) =>
              (measure: string) =>
                aggregates({ name: measure, property: model.properties.get(fieldName)?.name }),
          });
        },
      }),
    }),
  });
}

function propertyAggregatesType(types: Registry, scalar: ScalarName): ObjectType<PropertyAggregates> {
  const results = Object.entries<ScalarName>({ min: scalar, max: scalar, ...SCALARS[scalar].totals });
  return types.object<PropertyAggregates>(scalarFamily(scalar).aggregates, {
    description: "Of the values that are not null.",
    fields: (t) => ({
      count: t.int({ resolve: (aggregates) => Number(aggregates("count")) }),
      ...fieldsOf(results, (result, measure) =>
        t.field({
          type: outputTypeOf(types, result),
          nullable: true,
          resolve: (aggregates) => outputOf(aggregates(measure), result, types.graph.definition),
        }),
      ),
    }),
  });
}

/** Computes all the selected measures in one query. */
export async function aggregatesOf(
  { field, parent }: Connection,
  model: ElementModel,
  context: object,
  info: GraphQLResolveInfo,
): Promise<Aggregates> {
  const scope = scopeOf(context);
  const { measures, source } = scope.forField(info, () => {
    const selected = selectedMeasures(new Lookahead(scope.graph, info), model);
    return { measures: selected, source: field.totals(selected) };
  });
  scope.spend(measures.length);
  const [row = []] = await source(parent);
  return aggregatesIn(row, measures);
}

export function aggregatesIn(row: readonly Value[], measures: readonly Measure[]): Aggregates {
  return ({ name, property }) =>
    row[measures.findIndex((each) => each.name === name && each.property === property)] ?? null;
}

export function selectedMeasures(lookahead: Lookahead, model: ElementModel): Measure[] {
  const ofProperties = lookahead.names().flatMap((field) => {
    const property = model.properties.get(field)?.name;
    const names = property === undefined ? [] : lookahead.under(field).names();
    return names.filter((name) => name !== "__typename").map((name) => ({ name, property }));
  });
  return [COUNT, ...ofProperties];
}
