import { HopgateError } from "../../model/errors/error.js";
import type { Declaration, DeclaredSchema } from "./batch.js";

/** The key under which JSON Lines and GraphML hold the declaration. */
export const DECLARATION_KEY = "_graph";
/** The file that holds it beside CSV files, and lists those. */
export const MANIFEST_FILE = "graph.json";

interface Manifest extends Declaration {
  readonly files?: readonly string[];
}

/** Any JSON, looked at as if it were a `T`. */
export type Unchecked<T> = { readonly [K in keyof T]?: unknown } | null | undefined;

export const isText = (value: unknown): boolean => typeof value === "string";
export const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
export const isKind = (value: unknown): boolean => value === "node" || value === "edge";

/** Undefined for text that is not JSON. */
export function uncheckedJson<T>(text: string): Unchecked<T> {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function parseDeclaration(text: string): Manifest {
  const manifest = uncheckedJson<Manifest>(text);
  if (isTexts(manifest?.files ?? []) && isDeclaration(manifest)) return manifest;
  throw new HopgateError("INVALID_VALUE", "The description of the graph is not as `hopgate export` writes it.");
}

export function isDeclaration(declaration: Unchecked<Declaration>): declaration is Declaration {
  const { open, description = "", schemas } = declaration ?? {};
  return typeof open === "boolean" && isText(description) && Array.isArray(schemas) && schemas.every(isSchema);
}

function isSchema(schema: Unchecked<DeclaredSchema>): boolean {
  const { kind, name, description = "", properties } = schema ?? {};
  return isKind(kind) && isTexts([name, description]) && Array.isArray(properties) && properties.every(isProperty);
}

function isProperty(property: Unchecked<DeclaredSchema["properties"][number]>): boolean {
  const { name, type, description = "", encryption = "" } = property ?? {};
  return isTexts([name, type, description, encryption]);
}
