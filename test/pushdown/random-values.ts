import { either, spell } from "./random-query.js";

/** The first columns are ordinary, so SQL answers. The others hold what it must leave to the engine. */
const COLUMNS = {
  i: ["int64", "0", "1", "-3", "7", "7", "1000000", "null"],
  f: ["double", "0.0", "-0.0", "0.25", "2.5", "-1.5", "7.0", "null"],
  s: ["string", "''", "'Ab c '", "'ab'", "'10'", "'中😀A'", "'ab'", "null"],
  b: ["bool", "true", "false", "null", "true", "false", "true", "null"],
  t: [
    "local datetime",
    "local_datetime('1969-12-31T23:59:59.999999999')",
    "local_datetime('2020-02-29T00:00:00')",
    "local_datetime('2020-02-29T00:00:00.5')",
    "local_datetime('2020-02-29T00:00:00.25')",
    "local_datetime('0001-01-01T07:45:10')",
    "local_datetime('2020-02-29T00:00:00')",
    "null",
  ],
  d: [
    "date",
    "date('2020-02-29')",
    "date('1969-12-31')",
    "null",
    "date('9999-12-31')",
    "date('2020-03-01')",
    "null",
    "null",
  ],
  u: [
    "datetime",
    "local_datetime('1969-12-31T23:59:59.999999')",
    "local_datetime('2020-02-29T00:00:00')",
    "local_datetime('9999-12-31T23:59:59.9')",
    "null",
  ],
  wide: [
    "int64",
    "9223372036854775807",
    "-9223372036854775807",
    "9007199254740993",
    "9007199254740992",
    "1",
    "2",
    "null",
  ],
  near: ["int64", "9007199254740991", "9007199254740990", "3", "-9007199254740991", "94906267", "2", "null"],
  odd: ["double", "CAST('NaN' AS DOUBLE)", "CAST('Infinity' AS DOUBLE)", "1e308", "5e-324", "2.675", "-0.5", "null"],
  cased: ["string", "'É'", "'é'", "'ß'", "'ΟΔΟΣ'", "'İ'", "'a'", "null"],
};

/** Only an open graph can hold these. */
const MIXED_COLUMNS = {
  n: ["1", "2.5", "0", "-0.5", "3", "4", "null"],
  any: ["1", "'1'", "true", "date('2020-02-29')", "2.5", "'a'", "null"],
  ancient: ["date('0001-01-01') - duration('P2Y')", "date('0001-01-01') - duration('P3Y')", "date('2020-02-29')"],
  list: ["[1, 2]", "['float']", "[]", "'abc'", "null"],
};

export const VALUE_PARAMETERS = { day: "2020-02-29", time: "2020-02-29 00:00:00.25", nonsense: "2020-02-30" };

export const VALUE_SCHEMA = `{ NODE Row ({${Object.entries(COLUMNS).map(([name, [type]]) => `\`${name}\` ${type}`)}}) }`;

export function valueRows(isOpen: boolean): string {
  const typed = Object.entries(COLUMNS).map(([name, values]) => [name, values.slice(1)] as const);
  const columns = [...typed, ...(isOpen ? Object.entries(MIXED_COLUMNS) : [])];
  const nodes = Array.from({ length: 14 }, (_, row) => {
    // The second seven rows pair the values differently.
    const fields = columns.map(
      ([name, values], at) => `\`${name}\`: ${values[(row + (row < 7 ? 0 : at)) % values.length]}`,
    );
    return `(:Row {_id: 'v${row}', ${fields.join(", ")}})`;
  });
  return `INSERT ${nodes.join(", ")}`;
}

const unusual = either("v.wide", "v.near", "v.odd", "v.any", "v.s");
const leaf = either("v.i", "v.i", "v.f", "v.f", "v.n", "v.n", "2", "0", "-1", "1.5", "4611686018427387904", unusual);
const operator = either("+", "-", "*", "*", "/", "%");
const duration = either("duration('PT0.25S')", "duration('-P1DT1H')", "duration('P1M')", "duration('P3000000D')");
const moment = either(
  spell`(v.${either("t", "t", "d", "u")} ${either("+", "-")} ${duration})`,
  "v.u",
  "v.u",
  "v.t",
  "v.t",
  "v.d",
  "v.d",
  "v.ancient",
  "v.any",
);
const plainText = either("v.s", "v.s", "v.s", "v.cased", "v.any");
const text = either(
  plainText,
  spell`${either("lower", "upper", "btrim", "ltrim", "rtrim", "trim")}(${plainText})`,
  spell`${either("left", "right", "substring")}(${plainText}, ${either("0", "2", "abs(v.i)", "v.i")})`,
  spell`substring(${plainText}, 1, ${either("0", "2", "v.n")})`,
  spell`btrim(${plainText}, ${either("'a '", "''", "'😀A'")})`,
  spell`(${plainText} ${either("+", "||")} ${either("'x'", plainText)})`,
  spell`coalesce(${plainText}, 'none')`,
);
const term = either(
  leaf,
  spell`(${leaf} ${operator} ${leaf})`,
  spell`(${leaf} ${operator} ${leaf})`,
  spell`${either("abs", "-", "floor", "ceil", "round")}(${leaf})`,
  spell`round(${leaf}, 2)`,
  spell`${either("year", "month", "day", "hour", "minute", "second", "day_of_week", "dayOfWeek")}(${moment})`,
  spell`size(${either(text, "v.list")})`,
  spell`coalesce(${leaf}, ${leaf})`,
  spell`CASE WHEN v.b THEN ${leaf} ELSE ${leaf} END`,
);
const number = either(term, spell`(${term} ${operator} ${term})`);
const comparator = either("=", "<>", "<", "<=", ">", ">=");
const givenMoment = either(
  "$day",
  "$time",
  "$nonsense",
  "date('2020-02-29')",
  "local_datetime('2020-02-29T00:00:00.25')",
  "'2020-02-29'",
  "'2020-02-29T01:00+01:00'",
  "'soon'",
);
const condition = either(
  spell`${number} ${comparator} ${number}`,
  spell`${text} ${comparator} ${either(text, "'ab'", "'10'", "10")}`,
  spell`${moment} ${comparator} ${either(moment, givenMoment, givenMoment)}`,
  spell`${either(number, text)} IN ${either("[1, 7]", "[0.25, 7.0]", "['ab', null]")}`,
  spell`${text} ${either("CONTAINS", "STARTS WITH", "ENDS WITH")} 'a'`,
  spell`${either("v.b", "v.any")}${either("", " = true", " IS FALSE")}`,
);
const value = either(number, number, text, moment, condition, "v.any", "v.list");
/** Sums of other floats would depend on the order of the rows. */
const summand = either("v.i", "v.f", "v.n", "v.near", "v.wide", "v.any", "v.n * v.i", "v.i + v.n");
const aggregate = either(
  spell`${either("min", "max")}(${value})`,
  spell`count(DISTINCT ${value})`,
  spell`${either("sum", "avg")}(${either("", "", "DISTINCT ")}${summand})`,
);

/** Some also show whether a number is an integer or a float, which its JSON does not. */
export const randomCalculation = either(
  spell`MATCH (v:Row) RETURN v._id, ${value}`,
  spell`MATCH (v:Row) LET x = ${number} ORDER BY x, v._id LIMIT 20 RETURN x, x IS TYPED FLOAT`,
  spell`MATCH (v:Row) WHERE ${condition} RETURN ${either("v._id", "count(*)")}`,
  spell`MATCH (v:Row) LET x = ${value} RETURN v._id AS id ORDER BY x${either("", " DESC", " NULLS FIRST")}, id`,
  spell`MATCH (v:Row) RETURN ${value} AS x, count(*) GROUP BY x`,
  spell`MATCH (v:Row) RETURN DISTINCT ${value}`,
  spell`MATCH (v:Row) RETURN ${either("", "v.b, ")}${aggregate}`,
  spell`MATCH (v:Row) RETURN v.b AS b, sum(${summand}) AS x GROUP BY b NEXT RETURN b, x, x IS TYPED FLOAT`,
);
