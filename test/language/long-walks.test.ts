import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Database } from "../../src/database/engine/database.js";
import { STORES } from "../support/stores.js";

/** Everyone knows everyone else, so listing the walks of eight edges would outlast any time limit. */
const PEOPLE = 20;
const FROM = "MATCH (x0:Person {_id: '0'})";
const hops = (joint: (node: string) => string): string =>
  Array.from({ length: 8 }, (_, i) => `${i > 0 ? joint(`(x${i})`) : ""}-[:Knows]->(x${i + 1})`).join("");
const CHAIN = hops(() => "");

describe.each(STORES)("long walks on $name", (store) => {
  let database: Database;
  const rowsOf = async (text: string) => (await database.execute({ text, graph: "club" })).tables[0]?.rows;

  beforeAll(async () => {
    database = await Database.open(await store.open(), {});
    await database.execute({
      text: "CREATE GRAPH club { NODE Person ({age INT32}), EDGE Knows ()-[{gap INT32}]->() }",
    });
    await rowsOf(`FOR age IN range(0, ${PEOPLE - 1}) INSERT (:Person {_id: age, age: age})`);
    await rowsOf("MATCH (a), (b) FILTER a <> b INSERT (a)-[:Knows {gap: b.age - a.age}]->(b)");
  });
  afterAll(() => database.close());

  it.each([
    [`${FROM}${hops((node) => ` MATCH ${node}`)} RETURN count(DISTINCT x8)`, PEOPLE],
    [`${FROM}${hops((node) => `, ${node}`)} RETURN count(DISTINCT x8)`, PEOPLE],
    [`${FROM}${CHAIN} WHERE x7.age < 1 AND x3.age > 5 RETURN count(DISTINCT x8)`, PEOPLE - 1],
    [`${FROM}-[e]->{1,8}(b) WHERE all(k IN e WHERE k.gap = 2) RETURN count(*)`, 8],
    [`${FROM}-[e]->{1,8}(b) FILTER none(k IN e WHERE k.gap <> 3) RETURN count(*)`, 6],
    [`${FROM}((s)->(t)){1,8} WHERE all(n IN t WHERE n.age = 4) RETURN count(*)`, 1],
    ["MATCH p = ({_id: '0'})->{1,8}()->() WHERE all(n IN nodes(p) WHERE n.age < 2) RETURN count(*)", 1],
    ["MATCH p = ({_id: '0'})->()->{1,8}() WHERE all(k IN pedges(p) WHERE k.gap = 5) RETURN count(*)", 2],
    ["MATCH p = ANY SHORTEST (({_id: '0'})-[e]->+({_id: '9'}) WHERE all(k IN e WHERE k.gap = 1)) RETURN size(p)", 9],
    // After a selector, the test is put to the paths that it chose.
    ["MATCH ANY SHORTEST ({_id: '0'})-[e]->+({_id: '9'}) WHERE all(k IN e WHERE k.gap = 1) RETURN count(*)", 0],
    ["MATCH (a:Person) WHERE NOT EXISTS { (a)-[{gap: 1}]->{1,8}(b WHERE b.age = a.age + 5) } RETURN count(*)", 5],
  ])("%s", async (text, answer) => {
    expect(await rowsOf(text)).toEqual([[answer]]);
  });
});
