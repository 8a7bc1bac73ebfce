import { MAX_DECIMAL_PRECISION, MAX_DECIMAL_SCALE } from "../../../model/values/numeric.js";
import type { SourceSession } from "./session.js";
import type { SourceColumn, SourceTable } from "./tables.js";

/** How to read a column of the table that has the alias `t`. */
export interface ColumnReading {
  readonly column: SourceColumn;
  readonly type: string;
  /** Gives text, which for a list is JSON. */
  readonly sql: string;
}

const TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    int2: "int32",
    int4: "int32",
    int8: "int64",
    oid: "uint32",
    float4: "float",
    float8: "double",
    bool: "bool",
    bytea: "blob",
    date: "date",
    time: "local time",
    timetz: "zoned time",
    timestamp: "local datetime",
    timestamptz: "zoned datetime",
  }),
);

const ODD_DATE = "infinity|BC|[0-9]{5}-";
/** Matches the text of the values that Postgres has and the property's type lacks. */
const MISFITS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    date: ODD_DATE,
    timestamp: ODD_DATE,
    timestamptz: ODD_DATE,
    time: '(^|[{,"])24:',
    timetz: '(^|[{,"])24:',
    numeric: `NaN|Infinity|[0-9]{${MAX_DECIMAL_PRECISION - MAX_DECIMAL_SCALE + 1}}|[.][0-9]{${MAX_DECIMAL_SCALE + 1}}`,
  }),
);
const MAX_STRING_BYTES = 60_000;
/** Postgres adds this to the precision and scale that it packs into a type modifier. */
const MODIFIER_OFFSET = 4;

/** Looks at every value of the table. A column with one that its type cannot hold becomes text. */
export async function readingsOf(
  session: SourceSession,
  table: SourceTable,
  { jsonRecords, notify }: { readonly jsonRecords?: boolean; notify(message: string): void },
): Promise<ColumnReading[]> {
  if (table.columns.length === 0) return [];
  const isRecord = ({ type, isArray }: SourceColumn): boolean =>
    jsonRecords === true && !isArray && /^jsonb?$/.test(type);
  const findings = table.columns.map(
    (column) => `(${isRecord(column) ? recordFindingOf(column) : findingOf(column)})::text`,
  );
  const [row = []] = await session.rows(`SELECT ${findings.join(", ")}, count(*)::text FROM ${table.sql} t`);
  return table.columns.map((column, index) => {
    const value = `t.${column.sql}`;
    const finding = Number(row[index] ?? 0);
    const type = isRecord(column) ? "record" : itemType(column, finding);
    if (finding < 0) {
      if (column.isArray || type !== "string")
        notify(`${table.name}.${column.name} is read as text, because no other type holds all its values.`);
      return { column, type: "text", sql: `${value}::text` };
    }
    if (column.isArray) return { column, type: `list<${type}>`, sql: `to_json(${value}::text[])::text` };
    if (type === "record") return { column, type, sql: `${value}::jsonb::text` };
    return {
      column,
      type,
      sql: type === "blob" ? `translate(encode(${value}, 'base64'), chr(10), '')` : `${value}::text`,
    };
  });
}

/** An aggregate that is -1 if a value does not fit, and otherwise the largest scale of a number. */
function findingOf({ sql, type, isArray }: SourceColumn): string {
  const value = `t.${sql}`;
  const pattern = MISFITS.get(type);
  const misfits = [
    ...(pattern ? [`${value}::text ~ '${pattern}'`] : []),
    ...(isArray ? [`array_ndims(${value}) > 1`] : []),
    ...(isArray || TYPES.has(type) ? [] : [`octet_length(${value}::text) > ${MAX_STRING_BYTES}`]),
  ];
  if (misfits.length === 0) return "0";
  const scales = isArray ? `(SELECT max(scale(item)) FROM unnest(${value}) item)` : `scale(${value})`;
  return `CASE WHEN bool_or(${misfits.join(" OR ")}) THEN -1 ELSE ${type === "numeric" ? `max(${scales})` : 0} END`;
}

function recordFindingOf({ sql }: SourceColumn): string {
  return `CASE WHEN bool_or(jsonb_typeof(t.${sql}::jsonb) <> 'object') THEN -1 ELSE 0 END`;
}

function itemType({ type, isArray, modifier }: SourceColumn, largestScale: number): string {
  if (type === "numeric") {
    const [precision, scale] = [(modifier - MODIFIER_OFFSET) >> 16, (modifier - MODIFIER_OFFSET) & 0xffff];
    const isDeclared =
      precision > 0 && precision <= MAX_DECIMAL_PRECISION && scale <= Math.min(precision, MAX_DECIMAL_SCALE);
    return isDeclared ? `decimal(${precision},${scale})` : `decimal(${MAX_DECIMAL_PRECISION},${largestScale})`;
  }
  // No property holds a list of booleans, and the items of an array of bytea print in hex.
  if (isArray && (type === "bool" || type === "bytea")) return "string";
  return TYPES.get(type) ?? "string";
}
