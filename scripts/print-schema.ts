// Prints the schema of `/graphql` to `schema.graphql`.
import { writeFileSync } from "node:fs";
import { printSchema } from "graphql";
import { buildSchema } from "../src/interfaces/graphql/schema/schema.js";

writeFileSync(new URL("../schema.graphql", import.meta.url), `${printSchema(buildSchema())}\n`);
