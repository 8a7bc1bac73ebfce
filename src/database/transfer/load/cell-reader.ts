import { HopgateError } from "../../../model/errors/error.js";
import { fitToOpenProperty, fitToProperty, parsePropertyText } from "../../../model/values/coerce.js";
import type { PropertyType, ScalarType } from "../../../model/values/type.js";
import { isList, isRecord, type Value } from "../../../model/values/value.js";
import type { Cell, Column } from "../batch.js";
import { fromExactJson, toExactJson } from "../exact-json.js";
import { splitItems } from "../items.js";
import { plainDate, plainNumber, readBoolean, readTime } from "../spelling.js";

export type CellReader = (cell: NonNullable<Cell>) => Value;
type TextReader = (text: string) => Value;

/** These fit every type of their kind as they are, which spares most cells the general conversion. */
const SMALL_DIGITS = 9;
const PLAIN_FRACTION = /^-?\d{1,15}\.\d{1,20}$/;
const ZERO = 0x30;
/** Neo4j writes a point as a map with bare keys. */
const COORDINATE = /\b(latitude|longitude|x|y|z)"?\s*:\s*([^,}\s]+)/g;

/** Makes the values of a property from the cells of a column. With no type, each value keeps its own. */
export function cellReader(column: Column, type: PropertyType | undefined): CellReader {
  const { name } = column;
  if (!type) return (cell) => fitToOpenProperty(valueOfCell(cell), name);
  const readScalar = scalarReader(column, "element" in type ? type.element : type);
  if (!("element" in type)) return (cell) => readScalar(valueOfCell(cell));
  return (cell) => {
    const items = typeof cell === "string" ? itemsOfText(cell) : valueOfCell(cell);
    return fitToProperty(isList(items) ? items.map(readScalar) : items, type, name);
  };
}

function itemsOfText(text: string): Value {
  return text.startsWith("[") ? fromExactJson(text) : splitItems(text);
}

function valueOfCell(cell: NonNullable<Cell>): Value {
  return typeof cell === "object" && "json" in cell ? fromExactJson(cell.json) : cell;
}

function scalarReader(column: Column, type: ScalarType): (value: Value) => Value {
  const readText = textReader(column, type);
  const isText = type.kind === "string" || type.kind === "text";
  return (value) => {
    if (typeof value === "string") return readText(value);
    return fitToProperty(isText && (isList(value) || isRecord(value)) ? toExactJson(value) : value, type, column.name);
  };
}

function textReader({ name, decimal, dateOrder }: Column, type: ScalarType): TextReader {
  const read: TextReader = (text) => parsePropertyText(text, type, name);
  const readNumber: TextReader = decimal ? (text) => read(plainNumber(text, decimal)) : read;
  switch (type.kind) {
    case "int32":
    case "uint32":
    case "int64":
    case "uint64":
      return (text) => smallInteger(text) ?? readNumber(text);
    case "double":
      if (decimal === "," || decimal === "unknown") return readNumber;
      return (text) => (PLAIN_FRACTION.test(text) ? Number(text) : readNumber(text));
    case "float":
    case "decimal":
      return readNumber;
    case "bool":
      return (text) => readBoolean(text) ?? read(text);
    case "date":
    case "datetime":
    case "localDatetime":
    case "zonedDatetime":
    case "timestamp":
      return (text) => read(plainDate(text, dateOrder));
    case "localTime":
    case "zonedTime":
      return (text) => read(readTime(text)?.text ?? text);
    case "point":
    case "point3d":
      return (text) => (text.startsWith("{") ? fitToProperty(coordinatesOf(text), type, name) : read(text));
    case "record":
      return (text) => fitToProperty(recordOf(text, name), type, name);
    default:
      return read;
  }
}

/** Several times faster than `BigInt` is on text. */
function smallInteger(text: string): bigint | undefined {
  if (text.length === 0 || text.length > SMALL_DIGITS) return undefined;
  let number = 0;
  for (let unit = 0; unit < text.length; unit++) {
    const digit = text.charCodeAt(unit) - ZERO;
    if (digit < 0 || digit > 9) return undefined;
    number = 10 * number + digit;
  }
  return BigInt(number);
}

function recordOf(text: string, name: string): Value {
  if (text.startsWith("{")) return fromExactJson(text);
  throw new HopgateError("INVALID_VALUE", `The property "${name}" holds a record, which is written as a JSON object.`);
}

function coordinatesOf(text: string): Value {
  return new Map([...text.matchAll(COORDINATE)].map(([, name = "", number]) => [name, Number(number)]));
}
