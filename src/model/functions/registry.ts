import type { FunctionDeclaration } from "./declaration.js";
import type { Family } from "./define.js";
import { AGGREGATE } from "./families/aggregate.js";
import { CONVERSION } from "./families/conversion.js";
import { DATETIME } from "./families/datetime.js";
import { DATETIME_CONSTRUCTORS } from "./families/datetime-constructors.js";
import { ELEMENT } from "./families/element.js";
import { GENERAL, REQUEST } from "./families/general.js";
import { LIST } from "./families/list.js";
import { MATHEMATICAL } from "./families/mathematical.js";
import { PATH } from "./families/path.js";
import { RECORD } from "./families/record.js";
import { SPATIAL } from "./families/spatial.js";
import { STRING } from "./families/string.js";
import { TRIGONOMETRIC } from "./families/trigonometric.js";
import { VECTOR } from "./families/vector.js";

/** In the order of the docs. */
export const FAMILIES: readonly Family[] = [
  AGGREGATE,
  MATHEMATICAL,
  TRIGONOMETRIC,
  STRING,
  LIST,
  RECORD,
  PATH,
  ELEMENT,
  DATETIME_CONSTRUCTORS,
  DATETIME,
  SPATIAL,
  VECTOR,
  CONVERSION,
  GENERAL,
  REQUEST,
];

const NAMED_FUNCTIONS = FAMILIES.flatMap((family) => family.functions).flatMap((declaration) =>
  [declaration.name, ...(declaration.aliases ?? [])].map((name) => ({ name, declaration })),
);

/** Names of functions, and of UQL's methods, match in any letter case, and with or without underscores. */
export function spellingKey(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

const FUNCTIONS = new Map(NAMED_FUNCTIONS.map(({ name, declaration }) => [spellingKey(name), declaration]));

/** By its name or an alias, in any letter case, with or without underscores. */
export function findFunction(name: string): FunctionDeclaration | undefined {
  return FUNCTIONS.get(spellingKey(name));
}

/** Every name and alias. */
export function functionNames(): string[] {
  return NAMED_FUNCTIONS.map(({ name }) => name);
}
