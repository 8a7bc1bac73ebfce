// Run by loops.test.ts, in a process that may not generate code.
import { openMemory } from "../../adapters/memory/index.js";
import { Database } from "../../src/database/engine/database.js";

const database = await Database.open(openMemory(), { snapshot: "always" });
await database.execute({ text: "CREATE GRAPH small ANY" });
await database.execute({ graph: "small", text: 'INSERT (:A)-[:E]->(b:B {name: "b"})<-[:E]-(:A)' });
const { tables } = await database.query({ graph: "small", text: "MATCH (:A)->(b) RETURN b.name, count(*)" });
const rows = tables[0]?.rows.map(([name, count]) => [name, Number(count)]);
console.log(JSON.stringify({ rows, isLoaded: database.services.cache.bytes > 0 }));
await database.close();
