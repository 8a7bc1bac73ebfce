import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Database } from "../../src/database/engine/database.js";
import { STORES } from "../support/stores.js";

const NODE_COUNT = 12;
const EDGE_COUNT = 26;

/** A seeded graph with two schemas of each kind, self-loops, parallel edges and nulls. */
function graphScript() {
  let state = 20_240_607;
  const below = (bound: number) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % bound;
  };
  const sometimesNull = (bound: number) => (below(6) === 0 ? "null" : below(bound));
  const nodes = Array.from(
    { length: NODE_COUNT },
    (_, id) => `insert().into(@${id % 3 ? "town" : "port"}).nodes({_id: "n${id}", rank: ${sometimesNull(5)}})`,
  );
  const ends = [[1, 1], [2, 4], [2, 4], ...Array.from({ length: EDGE_COUNT }, () => [below(11), below(11)])];
  const edges = ends.map(
    ([from, to], index) =>
      `insert().into(@${index % 4 ? "road" : "ferry"}).edges({_from: "n${from}", _to: "n${to}", toll: ${sometimesNull(9)}})`,
  );
  return [
    'create().node_schema("town").node_schema("port").edge_schema("road").edge_schema("ferry")',
    'create().node_property(@*, "rank", int32).edge_property(@*, "toll", int32)',
    ...nodes,
    ...edges,
  ].join(";\n");
}

const PAIRS = [
  ["find().nodes({@town.rank > 1}) as n return n{*}", "MATCH (n:town WHERE n.rank > 1) RETURN n"],
  [
    "find().nodes({@port || @town.rank <=> [1, 2]}) as n return n._id",
    "MATCH (n) WHERE n:port OR (n:town AND n.rank >= 1 AND n.rank <= 2) RETURN n._id",
  ],
  ["find().edges({toll nin [1, 2]}) as e return e{*}", "MATCH ()-[e]->() WHERE NOT e.toll IN [1, 2] RETURN e"],
  ["find().nodes({rank}) as n return n._id", "MATCH (n) WHERE n.rank <> 0 RETURN n._id"],
  ["n({@port}).le().n().e({@road}).n() as p return p{*}", "MATCH p = (:port)<-[]-()-[:road]-() RETURN p"],
  ['n({_id == "n2"}).e()[0:3].n() as p return p{*}', "MATCH p = ({_id: 'n2'})-[]-{0,3}() RETURN p"],
  ['n({_id == "n2"}).e()[:3].n().no_circle() as p return p{*}', "MATCH p = ACYCLIC ({_id: 'n2'})-[]-{1,3}() RETURN p"],
  ["n().re().nf({@town})[2].n() as p return p{*}", "MATCH p = ()-[]->(:town)-[]->() RETURN p"],
  [
    "n().re({toll > prev_e.toll})[3].n() as p return p{*}",
    "MATCH p = ()-[a]->()-[b]->()-[c]->() WHERE b.toll > a.toll AND c.toll > b.toll RETURN p",
  ],
  [
    "n().re()[2].n({rank > prev_n.rank}) as p return p{*}",
    "MATCH p = ()-[]->(a)-[]->(b) WHERE b.rank > a.rank RETURN p",
  ],
  ["n({@port}).re()[*:4].n({@town}) as p return p{*}", "MATCH p = ALL SHORTEST (:port)-[]->{1,4}(:town) RETURN p"],
  [
    "ab().src({@port}).dest({@town}).depth(4).shortest() as p return p{*}",
    "MATCH p = ALL SHORTEST (:port)-[]-{1,4}(:town) RETURN p",
  ],
  [
    "ab().src({@port}).dest({rank > 2}).depth(2:3).direction(left).edge_filter({@road}) as p return p{*}",
    "MATCH p = (:port)<-[:road]-{2,3}(b WHERE b.rank > 2) RETURN p",
  ],
  [
    "ab().src().dest().depth(2).direction(right).path_descend(@road.toll) as p return p{*}",
    "MATCH p = ()-[a:road]->()-[b:road]->() WHERE b.toll < a.toll RETURN p",
  ],
  [
    "khop().src({@port} as a).depth(:3).direction(right) as b return a._id, b._id",
    "MATCH (a:port)-[]->{1,3}(b) WHERE a <> b RETURN DISTINCT a._id, b._id",
  ],
  [
    "khop().src({@port} as a).depth(2) as b return a._id, b._id",
    "MATCH p = ANY SHORTEST (a:port)-[]-{1,2}(b) WHERE a <> b AND path_length(p) = 2 RETURN a._id, b._id",
  ],
  [
    "find().nodes() as a optional n(a).re({@ferry}).n(as b) group by a return a._id, count(b)",
    "MATCH (a) OPTIONAL MATCH (a)-[:ferry]->(b) RETURN a._id AS id, count(b) GROUP BY id",
  ],
  [
    "find().nodes() as a call { with a n(a).le(as e).n() return sum(e.toll) as paid } return a._id, paid",
    "MATCH (a) CALL (a) { MATCH (a)<-[e]-() RETURN sum(e.toll) AS paid } RETURN a._id, paid",
  ],
  [
    "find().nodes() as n with max(n.rank) as top find().nodes({rank == top}) as m return m._id",
    "MATCH (n) RETURN max(n.rank) AS top NEXT MATCH (m WHERE m.rank = top) RETURN m._id",
  ],
  [
    "find().nodes() as n order by n.rank desc, n._id skip 2 limit 8 return n._id",
    "MATCH (n) ORDER BY n.rank DESC NULLS LAST, n._id SKIP 2 LIMIT 8 RETURN n._id",
  ],
  [
    "find().nodes({@port}) as n return n.rank as x union find().edges() as e return e.toll as x",
    "MATCH (n:port) RETURN n.rank AS x UNION MATCH ()-[e]->() RETURN e.toll AS x",
  ],
] as const;

describe.each(STORES)("UQL and GQL agree on $name", (store) => {
  let database: Database;

  beforeAll(async () => {
    database = await Database.open(await store.open());
    await database.execute({ text: graphScript(), language: "UQL" });
  });
  afterAll(() => database.close());

  async function rowsOf(text: string, language: "UQL" | "GQL") {
    const { tables } = await database.query({ text, language });
    return tables[0]?.rows.map((row) => JSON.stringify(row)).sort();
  }

  it.each(PAIRS)("%s", async (uql, gql) => {
    const rows = await rowsOf(uql, "UQL");
    expect(rows?.length).toBeGreaterThan(0);
    expect(rows).toEqual(await rowsOf(gql, "GQL"));
  });
});
