import type { ColumnType, ResultColumn } from "../../../../algorithms/framework/column.js";
import { type Algorithm, type ResultTable, resolve } from "../../../../algorithms/framework/declaration.js";
import type { Parameter, Parameters, Settings } from "../../../../algorithms/framework/parameter.js";
import { givesElements, showColumns } from "../../../../algorithms/framework/presentation.js";
import type { Value } from "../../../../model/values/value.js";
import { capitalised, legalName, Namespace } from "./names.js";

/** One table that an algorithm can stream, under its GraphQL names. */
export interface StreamModel {
  readonly algorithm: Algorithm;
  readonly fieldName: string;
  readonly typeName: string;
  /** The `mode` of the stream's options that gives this table. */
  readonly mode: 1 | 2;
  /** By field name: every column that some parameters give. */
  readonly columns: ReadonlyMap<string, ColumnModel>;
}

export interface ColumnModel {
  readonly type: ColumnType;
  /** Its name in a result's record. Without it, the result is itself the element. */
  readonly key?: string;
}

const FIELD_NAMES: Readonly<Partial<Record<ColumnType, string>>> = {
  node: "node",
  nodeElement: "node",
  nodes: "nodes",
  edges: "edges",
  trail: "path",
  path: "path",
};

/** A type's name starts with an underscore and a word, which that of no schema does. */
export function streamsOf(algorithms: readonly Algorithm[]): StreamModel[] {
  const [fields, types] = [new Namespace(["jobProgress"]), new Namespace()];
  const streamOf = (algorithm: Algorithm, name: string, table: ResultTable, mode: 1 | 2): StreamModel => {
    const words = name.toLowerCase().split(/[^a-z0-9]+/);
    const typeName = types.claim(`_${words.map(capitalised).join("")}Row`);
    return {
      algorithm,
      fieldName: fields.claim(legalName(name)),
      typeName,
      mode,
      columns: columnsOf(algorithm, table),
    };
  };
  return algorithms.flatMap((algorithm) => {
    const { name, secondStream = "", views } = algorithm;
    const second = views?.[secondStream];
    const first = streamOf(algorithm, name, algorithm, 1);
    return second ? [first, streamOf(algorithm, `${name}_${secondStream}`, second, 2)] : [first];
  });
}

function columnsOf({ parameters }: Algorithm, { columns }: ResultTable): Map<string, ColumnModel> {
  const variants =
    typeof columns === "function"
      ? settingsToTry(parameters).flatMap((settings) => attempt(() => resolve(columns, settings)))
      : [columns];
  const fields = new Map<string, ColumnModel>();
  for (const variant of variants) {
    for (const { name: key, type, position } of showColumns(variant, "uuid")) {
      const field = fieldNameOf(variant[position] as ResultColumn);
      const known = fields.get(field)?.type ?? type;
      fields.set(field, {
        type: known === type ? type : commonType(known, type),
        key: givesElements(variant) ? undefined : key,
      });
    }
  }
  return fields;
}

function commonType(...types: ColumnType[]): ColumnType {
  return types.every((type) => type === "integer" || type === "float") ? "float" : "scalar";
}

/** A column of identifiers, such as `_{id}1`, is named for what it holds: `node1`. */
function fieldNameOf({ name, type }: ResultColumn): string {
  const holds = FIELD_NAMES[type];
  if (holds && name.startsWith("_")) return holds + (/\d*$/.exec(name)?.[0] ?? "");
  return legalName(name.replace(/\W*\{id\}\W*/, "").replace(/\W+/g, "_"));
}

/** The defaults, and the defaults with one parameter set in each way that may change the columns. */
function settingsToTry(parameters: Parameters): Settings<Parameters>[] {
  const entries = Object.entries(parameters);
  const parse = (name: string, parameter: Parameter<unknown, unknown>, value: Value): unknown[] =>
    attempt(() => parameter.parse(value, name));
  const defaults = Object.fromEntries(entries.map(([name, parameter]) => [name, parse(name, parameter, null)[0]]));
  const variations = entries.flatMap(([name, parameter]) => {
    const samples: Value[] = [true, false, "name", ...(parameter.range?.split(", ") ?? [])];
    return samples
      .flatMap((sample) => parse(name, parameter, sample))
      .map((setting) => ({ ...defaults, [name]: setting }));
  });
  return [defaults, ...variations];
}

/** The result, or none if the guess that it was made from is refused. */
function attempt<T>(compute: () => T): T[] {
  try {
    return [compute()];
  } catch {
    return [];
  }
}
