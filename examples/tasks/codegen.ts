import { readFileSync, writeFileSync } from "node:fs";
import { codegen } from "@graphql-codegen/core";
import * as documents from "@graphql-codegen/typed-document-node";
import * as typescript from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import { buildClientSchema, getIntrospectionQuery, type IntrospectionQuery, parse, printSchema } from "graphql";
import { connect } from "./connection.js";

const connection = await connect("codegen", "none");
const schema = buildClientSchema(await connection.send<IntrospectionQuery, object>(parse(getIntrospectionQuery()), {}));
await connection.close();

const generated = await codegen({
  filename: "generated.ts",
  schema: parse(printSchema(schema)),
  documents: [{ document: parse(readFileSync(new URL("operations.graphql", import.meta.url), "utf8")) }],
  config: { enumsAsTypes: true, useTypeImports: true, defaultScalarType: "unknown" },
  plugins: [{ typescript: {} }, { operations: {} }, { documents: {} }],
  pluginMap: { typescript, operations, documents },
});
writeFileSync(new URL("generated.ts", import.meta.url), generated);
