/** A graph of a few hundred nodes with the values on which the ways to run a query could drift apart, and queries on it. */
import fc from "fast-check";
import { Random } from "../../src/algorithms/framework/random.js";
import { either, spell } from "../pushdown/random-query.js";

export const SCHEMAS = `{
  NODE Ant ({i int64, wide int64, f double, odd double, s string, t datetime, fine local datetime, d date, b bool}),
  NODE Bee ({i int32, wide uint64, s string, t datetime}),
  NODE Cat ({i int64, f double, s text, d date}),
  EDGE Road ()-[{w int32, t datetime}]->(), EDGE Stream ()-[{w double}]->(), EDGE Owns ()-[{s string}]->()
}`;

const NODES = 240;
const MOMENTS = ["1969-12-31T23:59:59.999999", "2020-02-29T00:00:00", "2020-03-01T12:30:00.5", "9999-12-31T23:59:59"];

/** As literals. Sums of the floats are exact, so they do not depend on the order of the rows. */
const VALUES = {
  i: ["-3", "0", "1", "2", "2", "7", "100000"],
  wide: ["1", "9007199254740991", "9007199254740992", "9007199254740993"],
  f: ["-1.5", "0.0", "0.25", "2.0", "7.0"],
  odd: ["1.0", "CAST('NaN' AS DOUBLE)", "CAST('Infinity' AS DOUBLE)"],
  s: ["''", "'a'", "'Ab'", "'ab'", "'10'", "'\uff5e'", "'😀'", "'a😀'"],
  t: MOMENTS.map((text) => `local_datetime('${text}')`),
  fine: ["001", "002"].map((nanos) => `local_datetime('2020-02-29T00:00:00.000000${nanos}')`),
  d: ["date('1969-12-31')", "date('2020-02-29')", "date('2020-03-01')"],
  b: ["true", "false"],
};
type Name = keyof typeof VALUES;
const OWNED: Record<string, Name[]> = {
  Ant: ["i", "wide", "f", "odd", "s", "t", "fine", "d", "b"],
  Bee: ["i", "wide", "s", "t"],
  Cat: ["i", "f", "s", "d"],
};
const LABELS = Object.keys(OWNED);

/** One statement that inserts the graph: with nulls, loops, parallel edges and a few hubs. */
export function insertion(seed: number): string {
  const random = new Random(seed);
  const pick = (list: readonly string[]) => (random.below(6) === 0 ? "null" : list[random.below(list.length)]);
  const nodes = Array.from({ length: NODES }, (_, node) => {
    const label = LABELS[node % LABELS.length] as string;
    return `(n${node}:${label} {_id: 'n${node}', ${OWNED[label]?.map((name) => `${name}: ${pick(VALUES[name])}`)}})`;
  });
  const end = () => (random.below(8) === 0 ? random.below(6) : random.below(NODES));
  const edges = Array.from({ length: 560 }, () => {
    const from = end();
    const to = random.below(20) === 0 ? from : random.below(3) === 0 ? (from + random.below(4)) % NODES : end();
    const filler = [
      `Road {w: ${pick(VALUES.i)}, t: ${pick(VALUES.t)}}`,
      `Road {w: ${pick(VALUES.i)}}`,
      `Stream {w: ${pick(VALUES.f)}}`,
    ];
    if (random.below(5) === 0) return `(n${from - (from % 3)})-[:Owns {s: ${pick(VALUES.s)}}]->(n${to - (to % 3) + 2})`;
    return `(n${from})-[:${filler[random.below(3)]}]->(n${to})`;
  });
  return `INSERT ${[...nodes, ...edges]}`;
}

const literal = (name: Name) => either(...VALUES[name]);
const id = fc.nat(14).map((node) => `'n${node}'`);
const comparator = either("=", "<>", "<", "<=", ">", ">=");
const number = (x: string) =>
  either(
    `${x}.i`,
    `${x}.f`,
    `${x}.wide`,
    spell`${x}.i ${either("+", "-", "*")} ${either(literal("i"), literal("f"), `${x}.i`, "$n")}`,
    `${x}.i * 100000 * 100000 * 1000`,
    `${x}.wide + 1`,
    spell`${x}.${either("i", "f")} ${either("%", "/")} 2`,
    `-${x}.f`,
    `abs(${x}.i)`,
    spell`${either("year", "month", "day", "hour", "second", "day_of_week")}(${x}.${either("t", "t", "fine")})`,
    `coalesce(${x}.i, ${x}.f, 0)`,
    `char_length(${x}.s)`,
  );
const test = (x: string) =>
  either(
    spell`${number(x)} ${comparator} ${either(literal("i"), literal("f"), literal("wide"), "$n")}`,
    spell`${x}.odd ${comparator} ${literal("odd")}`,
    spell`${x}.s ${comparator} ${either(literal("s"), "$s")}`,
    spell`${x}.${either("t", "fine", "d")} ${comparator} ${either(literal("t"), literal("fine"), literal("d"), "'2020-02-29'")}`,
    spell`${x}.${either("i", "s", "t", "odd")} IS ${either("", "NOT")} NULL`,
    spell`${x}.s ${either("CONTAINS", "STARTS WITH")} ${literal("s")}`,
    spell`lower(${x}.s) = ${literal("s")}`,
    spell`${x}.i IN [${literal("i")}, ${either(literal("f"), "null")}]`,
    spell`${x}.s IN [${literal("s")}, 'unknown']`,
    `${x}.b`,
  );
const condition = (x: string) =>
  either(test(x), test(x), spell`NOT (${test(x)})`, spell`(${test(x)} ${either("AND", "OR")} ${test(x)})`);
const label = either("", "", ":Ant", ":Bee", ":Cat", ":Ant|Cat");
const node = (x: string) => spell`(${x}${label}${either("", "", "", spell` WHERE ${condition(x)}`)})`;
const edge = (x: string) => {
  const filler = spell`[${x}${either("", ":Road", ":Road", ":Stream", ":Owns", ":Road|Owns")}${either("", "", "", ` WHERE ${x}.w > 0`)}]`;
  return either(spell`-${filler}->`, spell`<-${filler}-`, spell`-${filler}-`);
};
const [a, b] = [either(node("a"), node("a"), spell`(a {_id: ${id}})`), node("b")];
const arm = (from: string, x: string) => spell`(${from})${edge(`${x}e`)}${node(x)}`;
const tie = either(
  "",
  "",
  spell` WHERE a.${either("i", "f", "wide")} ${comparator} b.i`,
  spell` WHERE a.${either("s", "_id")} ${comparator} b.s`,
  spell` WHERE a.t ${comparator} b.${either("t", "d")}`,
  " WHERE a <> b",
  spell` WHERE ${either("", "NOT")} EXISTS { MATCH ${arm("b", "x")}${either("", spell`${edge("xf")}${either("()", "(a)")}`)} }`,
  spell` WHERE NOT EXISTS { MATCH (a)${edge("xf")}(b) }`,
);

/** Each binds the nodes `a` and `b`. */
const match = either(
  spell`MATCH ${a}${edge("e")}${b}${tie}`,
  spell`MATCH ${a}${edge("e")}${node("c")}${edge("f")}${b}${tie}`,
  spell`MATCH ${a}${edge("e")}${b}, ${arm("b", "c")}${either("", spell`${edge("g")}()`)}${tie}`,
  spell`MATCH ${a}${edge("e")}${b}${edge("f")}${node("c")}${edge("g")}(a)`,
  spell`MATCH ${a}${edge("e")}${b} OPTIONAL MATCH ${arm("a", "c")} OPTIONAL MATCH ${arm("b", "d")}`,
  spell`MATCH ${a} OPTIONAL MATCH (a)${edge("e")}${b}${tie}`,
  spell`MATCH (:Ant|Bee)${edge("g")}${node("a")} RETURN DISTINCT a NEXT MATCH (a)${edge("e")}${b}${edge("f")}({_id: ${id}})`,
  spell`MATCH (a {_id: ${id}})${edge("e")}${either("{1,2}", "{2}", "{0,3}")}${b}${tie}`,
  spell`MATCH (a {_id: ${id}}), (b:Cat) WHERE b.${either("i", "s", "f")} = a.${either("i", "s", "wide")}`,
  spell`MATCH ${a} CALL (a) { MATCH (a)${edge("e")}${b} RETURN b ORDER BY b.i DESC, b._id LIMIT 2 }`,
);
const item = (x: string) =>
  either(
    number(x),
    spell`${x}.${either("_id", "s", "t", "fine", "d", "b", "odd")}`,
    spell`CASE WHEN ${test(x)} THEN ${x}.i ELSE ${either("null", "3", "'other'")} END`,
    `upper(${x}.s)`,
    test(x),
    spell`COUNT { MATCH ${arm(x, `${x}x`)} }`,
  );
const measure = either(
  "count(*)",
  "count(*)",
  spell`count(${either("", "DISTINCT ")}b${either("", ".s", ".i", ".fine")})`,
  spell`${either("min", "max")}(b.${either("s", "i", "f", "t", "fine", "wide", "odd")})`,
  spell`${either("sum", "avg")}(${either("", "DISTINCT ")}b.${either("i", "f")})`,
  "sum(b.wide - 9007199254740000)",
  "sum(b.i * 100000 * 100000)",
  "size(collect_list(b.s))",
);
const direction = either("", " DESC", " NULLS FIRST", " DESC NULLS LAST");
/** Numbers of two types can tie and still look different, so what is sorted or grouped has no such pairs. */
const key = (x: string) =>
  either(spell`${x}.${either("_id", "i", "s", "t", "fine", "d", "wide", "odd", "f")}`, `year(${x}.t)`, test(x));

export const randomQuery = fc.record({
  query: fc.oneof(
    either(
      spell`${match} RETURN ${item("a")} AS c1, ${item("b")} AS c2`,
      spell`${match} RETURN DISTINCT ${key("a")} AS c1${either("", spell`, ${key("b")} AS c2`)}`,
      spell`${match} RETURN ${measure} AS c1, ${measure} AS c2`,
      spell`${match} RETURN ${key("a")} AS c1, ${measure} AS c2 GROUP BY c1`,
      spell`${match} RETURN ${key("a")} AS c1, ${key("b")} AS c2, count(*) GROUP BY c1, c2`,
      spell`${match} RETURN a, count(*) GROUP BY a`,
    ).map((text) => ({ text, isOrdered: false })),
    spell`${match} RETURN ${key("a")} AS c1, ${key("b")} AS c2 ORDER BY c1${direction}, c2${direction} ${either("", "LIMIT 7", "SKIP 3 LIMIT 5")}`.map(
      (text) => ({ text, isOrdered: true }),
    ),
  ),
  params: fc.record({ n: fc.constantFrom(0, 2, 0.25, 2 ** 40, null), s: fc.constantFrom("a", "😀", "unknown", null) }),
});

const assignment = either(
  spell`x.i = ${either(literal("i"), "null", "2000000000")}`,
  spell`x.s = ${either(literal("s"), "'new'", "null")}`,
);
const insert = spell`MATCH (x {_id: ${id}}), (y {_id: ${id}}) INSERT (x)-[:${either("Road {w: -9}", "Stream {w: 0.5}", "Owns")}]->(y)`;

export const randomWrite = (isOpen: boolean) =>
  either(
    insert,
    insert,
    spell`MATCH ({_id: ${id}})-[e]->() ORDER BY e._uuid LIMIT 2 DELETE e`,
    spell`MATCH (x {_id: ${id}}) SET ${assignment}`,
    spell`MATCH (x:Ant {_id: ${id}}) SET x.${either("t = local_datetime('2001-01-01T00:00:00.000000001')", "f = CAST('NaN' AS DOUBLE)", "f = 2.0")}`,
    spell`MATCH ({_id: ${id}})-[e:Road]-() SET e.w = ${literal("i")}`,
    fc
      .tuple(id, either(...LABELS))
      .map(([name, own]) => `MATCH (x {_id: ${name}}) DETACH DELETE x; INSERT (:${own} {_id: ${name}, i: 5})`),
    ...(isOpen
      ? [spell`MATCH (x {_id: ${id}}) ${either("SET x:Bee", "SET x:Cat", "REMOVE x:Ant", "REMOVE x:Bee")}`]
      : []),
  );
