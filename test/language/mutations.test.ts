import fc from "fast-check";
import { expect, test } from "vitest";
import { HopgateError } from "../../src/model/errors/error.js";
import { parse } from "../../src/query/language/parse.js";

const STATEMENTS = {
  GQL: [
    "MATCH p = ANY SHORTEST (a:Port {code: 'OSL'})-[e:Lane|Ferry WHERE e.km < 9]->{1,3}(b) WHERE NOT b.shut RETURN p",
    "OPTIONAL MATCH ((a)<-(b) WHERE a.x <> b.x)+ (c IS !Port) YIELD c FILTER c IS NOT NULL RETURN * SKIP 1 LIMIT $n",
    "FOR x IN [1, 2.5M, 0xA][1:] WITH OFFSET i LET VALUE y INT = -x ^ 2 RETURN DISTINCT y, count(*) GROUP BY y ORDER BY y DESC NULLS LAST",
    "RETURN CASE a WHEN < 1, IS NULL THEN DATE '2020-01-01' ELSE CAST(b AS LIST<STRING>) END AS c UNION ALL RETURN a{.b, c: 1} AS c",
    "RETURN reduce(s = 0, x IN l | s + x), [x IN l WHERE x > 1 | x], any(x IN l WHERE x:A), trim(BOTH 'a' FROM s) NEXT YIELD a AS b FINISH",
    "CALL (a) { MATCH (a WHERE ~notes CONTAINS 'x') RETURN VALUE { RETURN 1 } AS v } RETURN table(EXISTS { (a)-(b) }, LET x = 1 IN x END)",
    "INSERT OVERWRITE (a:A&B {_id: 'a'})<-[:R $p]-(b) SET a.x = 1, b += {y: 2}, a:C REMOVE a.x, a:C DETACH DELETE a, b",
    "PROFILE EXEC { CALL algo.degree.stream('g', {limit: 1}) YIELD r RETURN r } ON g; CALL algo.degree.write({}, {stats: {}})",
    "CREATE GRAPH IF NOT EXISTS g { NODE A ({x DECIMAL(5,2) NOT NULL}), EDGE R ()-[{y LOCAL TIME}]->() } EDGE KEY k INT SHARDS [1]",
    "ALTER NODE A ADD CONSTRAINT UNIQUE ON x, y; ALTER EDGE * DROP EDGE KEY; ALTER GRAPH g ADD NODE { B () }; SHOW NODE A PROPERTY",
    "CREATE INDEX i ON NODE A (x(4), lower(y)); CREATE HDC GRAPH h ON 's' OPTIONS {nodes: {}}; STOP JOB 1; TRUNCATE NODE * ON g",
    "SELECT a, COUNT { (a)-/R+ <S|T/->() } AS c FROM g MATCH (a)(->(b) |+| <-)? GROUP BY a HAVING c > INTERVAL '1' DAY",
    "MATCH ALL CHEAPEST (p = TRAIL (a)-[e COST e.km]->+(b)) CALL near(b, 1) YIELD x LET r.f = SESSION_USER",
    "CREATE OR REPLACE PROCEDURE p ($a INT) RETURNS (b INT) AS 'x'; CREATE TRIGGER t ON NODE A AFTER SET CALL 'x'",
    "CREATE SCHEDULED JOB j SCHEDULE EVERY 1 DAY AS 'x'; CREATE GRAPH g { (a:A), EDGE R CONNECTING (a TO a) } AS COPY OF h",
    "START TRANSACTION READ ONLY; ROLLBACK TO SAVEPOINT s; GRANT ['READ'] ON NODE A (x) TO ROLE r; CREATE USER u WITH PASSWORD 'p'",
  ],
  UQL: [
    "find().nodes({@Port.code in ['OSL'] && depth <> [1, 9]}).limit(2) as n where n.x > 1 return n{*} order by n.x desc limit 3",
    "n({_id == 'a'} as a).re({km > prev_e.km})[1:3].n(as b) as p group by b.x return table(b.x, count(p))",
    "khop().src({_id == 'a'}).depth(1:2).direction(right).node_filter({x}) as n with distinct n.x as x return collect(x)",
    "ab().src({_id == 'a'}).dest({_id == 'b'}).depth(4).shortest() as p return p union all uncollect [1] as p return p",
    "uncollect [1, 2] as i call { with i optional find().edges({km == i}) as e return e } return case when i > 1 then e else null end",
    "insert().into(@Port).nodes([{_id: 'a'}]) as n; update().nodes({x == 1}).set({x: x + 1}); delete().nodes({@Port})",
    "create().node_schema('Port', 'text').node_property(@Port, 'code', string); show().node_schema(@Port)",
    "cache.graph.warmup({followers: true}); vector.queryNodes('v', {limit: 1, query_vector: [1]}) as r return r",
    "exec{ algo(degree).params({limit: 1}).stream() as r return r } on g",
  ],
};

const wordsOf = (text) => text.match(/'[^']*'|[\w$]+|->|<>|[=<>]=|&&|\|\||\S/g);
const seeds = Object.values(STATEMENTS).flat().map(wordsOf);
const word = fc.oneof(
  { arbitrary: fc.constantFrom(...new Set(seeds.flat())), weight: 9 },
  {
    arbitrary: fc.constantFrom("'", "`", "/*", "\\", "1e999", "9".repeat(30), "\0", "\ud800", "😀", "`~a`"),
    weight: 1,
  },
);
const edit = fc.record({ at: fc.nat(), removed: fc.nat(2), inserted: fc.array(word, { maxLength: 2 }) });
const mutated = fc
  .tuple(fc.constantFrom(...seeds), fc.array(edit, { minLength: 1, maxLength: 2 }))
  .map(([seed, edits]) => {
    const words = [...seed];
    for (const { at, removed, inserted } of edits) words.splice(at % words.length, removed, ...inserted);
    return words.join(" ");
  });

test.each(Object.entries(STATEMENTS))("the %s statements are valid before they are mutated", (language, texts) => {
  for (const text of texts) expect(parse(text, language).statements, text).not.toHaveLength(0);
});

test("a mutated statement gives a result or a coded error in both languages", () => {
  const property = fc.property(mutated, (text) => {
    for (const language of ["GQL", "UQL"]) {
      try {
        parse(text, language);
      } catch (error) {
        if (!(error instanceof HopgateError)) throw error;
        if (error.code === "SYNTAX_ERROR") expect(error.at?.column).toBeGreaterThan(0);
      }
    }
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.MUTATIONS ?? 600) });
});
