import { HopgateError } from "../../model/errors/error.js";
import { areDefinitions } from "../declarations/definitions.js";
import { isKind, isListOf, isText, isTexts, type Unchecked, uncheckedJson } from "../declarations/unchecked.js";
import type { Declaration, DeclaredSchema } from "./batch.js";

/** The key under which JSON Lines and GraphML hold the declaration. */
export const DECLARATION_KEY = "_graph";
/** The file that holds it beside CSV files, and lists those. */
export const MANIFEST_FILE = "graph.json";

interface Manifest extends Declaration {
  readonly files?: readonly string[];
}

export function parseDeclaration(text: string): Manifest {
  const manifest = uncheckedJson<Manifest>(text);
  if (isTexts(manifest?.files ?? []) && isDeclaration(manifest)) return manifest;
  throw new HopgateError("INVALID_VALUE", "The description of the graph is not as `hopgate export` writes it.");
}

export function isDeclaration(declaration: Unchecked<Declaration>): declaration is Declaration {
  const { open, description = "", schemas, definitions = {} } = declaration ?? {};
  return typeof open === "boolean" && isText(description) && isListOf(schemas, isSchema) && areDefinitions(definitions);
}

function isSchema(schema: Unchecked<DeclaredSchema>): boolean {
  const { kind, name, description = "", properties } = schema ?? {};
  return isKind(kind) && isTexts([name, description]) && isListOf(properties, isProperty);
}

function isProperty(property: Unchecked<DeclaredSchema["properties"][number]>): boolean {
  const { name, type, description = "", encryption = "" } = property ?? {};
  return isTexts([name, type, description, encryption]);
}
