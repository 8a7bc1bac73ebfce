import { expect, test } from "vitest";
import { graphChanges } from "../../src/model/catalog/changes.js";
import { schemaNamed } from "../../src/model/catalog/lookup.js";
import { newGraph, withDeclaredSchemas } from "../../src/model/definitions/graphs.js";
import { addIndex } from "../../src/model/definitions/indexes.js";
import { addProperty, alterProperty, removeProperty } from "../../src/model/definitions/properties.js";
import { addSchema, alterSchema, removeSchema } from "../../src/model/definitions/schemas.js";

const title = { name: "title", type: { kind: "string" } } as const;
const library = withDeclaredSchemas(newGraph(1, "library"), {
  schemas: [{ element: "node", name: "book", properties: [title] }],
  edgeKey: [{ name: "serial" }],
});
const book = schemaNamed(library, "node", "book");
const kinds = (before, after) => graphChanges(before, after).map(({ kind }) => kind);

test("a new graph is its schemas, then its constraints", () => {
  expect(kinds(undefined, library)).toEqual(["createSchema", "createSchema", "createSchema", "createConstraint"]);
});

test("renaming a schema asks nothing of storage, and renaming a property keeps it", () => {
  expect(kinds(library, alterSchema(library, "node", "book", { newName: "volume" }))).toEqual([]);
  expect(graphChanges(library, alterProperty(library, book, "title", { newName: "heading" }))).toMatchObject([
    { kind: "renameProperty", oldName: "title", property: { name: "heading" } },
  ]);
});

test("a property that is dropped and made again is another property", () => {
  const again = addProperty(removeProperty(library, book, "title"), book, title);
  expect(kinds(library, again)).toEqual(["dropProperty", "createProperty"]);
});

test("an index is dropped before its schema", () => {
  const indexed = addIndex(library, {
    type: "property",
    element: "node",
    fields: [{ schema: "book", property: "title" }],
  });
  expect(kinds(indexed, removeSchema(indexed, "node", "book"))).toEqual(["dropIndex", "dropSchema"]);
});

test("the edge key is made again when it comes to span a new schema", () => {
  const extended = addSchema(library, { element: "edge", name: "cites", properties: [] });
  expect(kinds(library, extended)).toEqual(["dropConstraint", "createSchema", "createConstraint"]);
});
