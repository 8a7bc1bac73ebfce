import { edgeLabel, either, id, nodeLabel, nodeTest, queries, spell } from "./random-query.js";

const hop = (label = edgeLabel) => either(spell`-[${label}]->`, spell`<-[${label}]-`, spell`-[${label}]-`);
const [road, stream] = [hop(either(":Road")), hop(either(":Stream"))];
const node = (name: string) => spell`(${name}${nodeLabel})`;
const [a, b, c, other] = [node("a"), node("b"), node("c"), node("")];

/** Each binds `a` and `b`, and has hops that nothing reads. Only across two `MATCH`es may an edge be used twice. */
const pattern = either(
  spell`MATCH ${a}${road}${b}${stream}${other}`,
  spell`MATCH ${a}${hop()}${b} MATCH (b)${hop()}${c} MATCH (c)${hop()}${other}`,
  spell`MATCH ${a}${hop()}${b} MATCH (a)${hop()}${other} MATCH (b)${hop()}${other}`,
  spell`MATCH ${a}${road}${other}${road}${b}${stream}${other} WHERE a <> b AND ${either("", "NOT")} EXISTS { (a)${hop()}(b) }`,
  spell`MATCH ${a}${hop()}${b} OPTIONAL MATCH (b)${hop()}${other} OPTIONAL MATCH (a)${hop()}${other}`,
  spell`MATCH ${a} OPTIONAL MATCH (a)${hop()}${b} MATCH (a)${hop()}${c} MATCH (c)${hop()}${other}`,
  spell`MATCH (a {_id: ${id}})${hop()}{1,2}${b} MATCH (b)${hop()}${c} MATCH (c)${hop()}${other}`,
  spell`MATCH ${a}${hop()}${b} WHERE ${nodeTest("a")} MATCH (b)${hop()}${other}`,
);
const count = either(
  "count(*)",
  "count(*)",
  "count(b)",
  "count(b.i)",
  "count(DISTINCT b), count(*)",
  "max(b._id), count(*)",
);

export const randomCount = queries(
  "GQL",
  false,
  either(
    spell`${pattern} RETURN ${count}`,
    spell`${pattern} RETURN ${either("a._id", "b._id", "b.s")} AS key, ${count} GROUP BY key`,
    spell`MATCH ${a} RETURN a._id, COUNT { MATCH (a)${road}${b}${stream}${other} }`,
  ),
);

/** Each binds `a`, `b` and `x`, by something that only the engine does. */
const inEngine = either(
  spell`MATCH p = ANY SHORTEST ${a}${hop()}{1,3}${b} LET x = path_length(p)`,
  spell`MATCH ${a}${hop()}${b} WHERE a._id =~ 'n[0-4]' LET x = a.s`,
  spell`MATCH ${a} LET x = reverse(a._id) OPTIONAL MATCH (a)${hop()}${b} FILTER x =~ '[1-6]n'`,
  spell`MATCH ${a}${hop()}${b} RETURN a, b, size(collect_list(1)) AS x GROUP BY a, b NEXT`,
);
const above = either(
  spell`MATCH (b)${hop()}${c}`,
  spell`MATCH (b)${hop()}${c} WHERE ${nodeTest("c")}`,
  spell`OPTIONAL MATCH (b)${hop()}${other}${hop()}${c}`,
  spell`MATCH (b)${hop()}${c} WHERE NOT EXISTS { (c)${hop()}(a) }`,
);

export const randomAboveEngine = queries(
  "GQL",
  false,
  spell`${inEngine} ${above} RETURN ${either(
    "a._id, x, c",
    "count(*), count(DISTINCT c)",
    "x, count(c) GROUP BY x",
    "a, max(x), count(*) GROUP BY a",
    "DISTINCT c._id AS id, x ORDER BY id, x LIMIT 5",
    "a._id AS id, c._id AS far, x ORDER BY x DESC, id, far LIMIT 7",
  )}`,
);
