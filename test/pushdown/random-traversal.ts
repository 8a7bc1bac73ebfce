/** Traversals for the snapshot to serve, and writes to run between them. */
import fc from "fast-check";
import {
  edgeLabel,
  edgeTest,
  either,
  id,
  integer,
  mode,
  nodeLabel,
  nodeTest,
  queries,
  spell,
  uqlNode,
  uqlStep,
} from "./random-query.js";

const node = (name: string) => spell`(${name}${nodeLabel}${either("", "", "", spell` WHERE ${nodeTest(name)}`)})`;
const fixed = (name: string) => either(spell`(${name} {_id: ${id}})`, node(name));

function edge(name: string) {
  const filler = spell`[${name}${edgeLabel}${either("", "", spell` WHERE ${edgeTest(name)}`)}]`;
  return either(spell`-${filler}->`, spell`<-${filler}-`, spell`-${filler}-`);
}

const range = either("{1,2}", "{0,2}", "{1,3}", "{1,4}", "{2}", "{3}", "{2,4}");
const round = either(
  edge("e"),
  edge("e"),
  spell`((u)${edge("e")}${node("v")})`,
  spell`(${node("u")}${edge("e")}(v))`,
  spell`((u)${edge("e")}(v) WHERE ${either("u.i <= v.i", "e.w <> v.i", "u._id < v._id")})`,
);
const matchMode = either("", "", "REPEATABLE ELEMENTS");
const endTest = either("", "", " WHERE b <> a", " WHERE b.i >= a.i", spell` WHERE ${nodeTest("b")}`);

const ends = spell`MATCH ${matchMode} ${mode} ${fixed("a")}${round}${range}${node("b")}${endTest} RETURN ${either(
  "count(DISTINCT b)",
  "count(DISTINCT b._id)",
  "DISTINCT a._id, b",
  "a._id AS k, count(DISTINCT b) GROUP BY k",
  "a.i AS k, count(DISTINCT b) GROUP BY k",
)}`;

const selected = (selector: string) =>
  spell`MATCH ${matchMode} p = ${selector} ${mode} ${fixed("a")}${round}${either("{1,2}", "{0,3}", "{1,5}", "{2,3}")}${fixed("b")}${endTest}`;
const shortest = either(
  spell`${selected("ALL SHORTEST")} RETURN ${either("p", "a._id, b._id, e", "count(*)")}`,
  spell`${selected("ANY SHORTEST")} RETURN ${either("a._id, b._id, path_length(p)", "count(*)", "a.s, count(b) GROUP BY a")}`,
  spell`${selected("SHORTEST 2")} RETURN a._id, b._id, path_length(p)`,
  spell`MATCH p = ALL SHORTEST ${fixed("a")}${edge("e")}+${fixed("b")} RETURN p`,
);

const [a, b, c] = [node("a"), node("b"), node("c")];
const triangle = spell`${a}${edge("e")}${b}${edge("f")}${c}${edge("g")}(a)`;
const shape = either(
  spell`${a}${edge("e")}${b}${edge("f")}${c}`,
  spell`${a}${edge("e")}${b}${edge("f")}(c)${edge("g")}()`,
  spell`${a}${edge("e")}${b}, (a)${edge("f")}(b), (b)${edge("g")}(c)`,
  spell`${a}${edge("e")}(a)${edge("f")}${b}${edge("g")}(c)`,
  triangle,
  triangle,
  spell`${triangle}${edge("h")}(d)`,
  spell`(a)${edge("e")}(b)${edge("f")}(c)${edge("g")}(d)${edge("h")}(a)`,
  spell`(a)-[e]->(b)-[f]->(c)-[g]->(d)${edge("h")}(a), (a)${edge("j")}(c)`,
  spell`${a}${round}${either("{2}", "{1,3}")}${b}${either("", edge("f"))}(c)`,
);
const counts = spell`MATCH ${matchMode} ${shape}${either("", "", " WHERE a <> c", " WHERE a._id < b._id", " WHERE a.i <= b.i AND b <> c")} RETURN ${either(
  "count(*)",
  "count(a)",
  "a._id AS k, count(*) GROUP BY k",
  "c.i AS k, count(*) GROUP BY k",
)}`;
const repeated = spell`MATCH ${matchMode} ${mode} ${a}${round}${either("{2}", "{1,3}", "{3}")}${either(b, "(a)")} RETURN count(*)`;

const depth = either("2", ":2", ":3", "2:3", "3");
const rules = spell`${either("", ".direction(right)", ".direction(left)")}${either("", ".node_filter({i >= 0})", spell`.node_filter({_id != ${id}})`)}${either("", spell`.edge_filter({w > ${integer}})`, ".edge_filter({@Road})")}`;
const neighbours = either("return n{*}", "return count(n)", "group by a return a._id, count(n)");
const uql = either(
  spell`find().nodes(${uqlNode}) as a khop().src(a).depth(${depth})${rules} as n ${neighbours}`,
  spell`khop().src({_id == ${id}}).depth(${depth})${rules} as n return count(n)`,
  spell`khop().n(${uqlNode} as a).${uqlStep}${either("", ".nf({i > 0})")}[${either(depth, "0:2")}].n(${uqlNode}) as n ${neighbours}`,
  spell`khop().n(${uqlNode}).${uqlStep}.n().${uqlStep}[:2].n(${uqlNode}) as n return n._id`,
  spell`ab().src(${uqlNode}).dest(${uqlNode}).depth(${either("2", "3", "6")}).shortest()${rules} as p return p`,
  spell`ab().src({_id == ${id}}).dest({_id in [${id}, ${id}]}).depth(${either("2", "3", "6")}).shortest(@Road.k)${rules} as p return p`,
  spell`spread().src({_id == ${id}}).depth(2)${rules} as p return p`,
  spell`n(${uqlNode} as a).${uqlStep}.n(${uqlNode}).${uqlStep}.n(${either("a", "")}) as p return count(p)`,
);

export const randomTraversal = fc.oneof(
  { weight: 3, arbitrary: queries("GQL", false, either(ends, shortest, counts, either(counts, repeated))) },
  { weight: 1, arbitrary: queries("UQL", false, uql) },
);

const value = either("0", "1", "2", "3", "null");
const newEdge = spell`MATCH (x {_id: ${id}}), (y {_id: ${id}}) INSERT (x)-[:${either("Road", "Stream")} {k: ${fc.integer({ min: 1, max: 20 }).map(String)}, w: ${value}}]->(y)`;

/** A node may be deleted and come back with the same `_id`, in the other schema. */
export const randomWrite = either(
  newEdge,
  newEdge,
  newEdge,
  spell`MATCH ({_id: ${id}})-[e]->({_id: ${id}}) DELETE e`,
  spell`MATCH ({_id: ${id}})-[e]->() SET e.${either("w", "t")} = ${either(value, "null")}`.map((text) =>
    text.replace(/e\.t = (\d)/, 'e.t = "$1"'),
  ),
  spell`MATCH (x {_id: ${id}}) SET x.i = ${value}`,
  fc
    .tuple(id, either("Ant", "Bee"), value)
    .map(([node, label, i]) => `MATCH (x {_id: ${node}}) DETACH DELETE x; INSERT (:${label} {_id: ${node}, i: ${i}})`),
);
