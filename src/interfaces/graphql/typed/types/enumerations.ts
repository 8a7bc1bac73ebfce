import { enumValueName, Namespace } from "../model/names.js";
import type { Registry } from "./registry.js";

/** An enum whose values reach resolvers as these texts, whatever GraphQL makes of their names. */
export function enumOfTexts(types: Registry, name: string, texts: readonly string[]): "JSON" {
  types.once(name, () => {
    // A text that needs no escape keeps its name.
    const names = new Namespace(texts.filter((text) => enumValueName(text) === text));
    const nameOf = (text: string): string => (enumValueName(text) === text ? text : names.claim(enumValueName(text)));
    return types.builder.enumType(name, {
      values: Object.fromEntries(texts.map((value) => [nameOf(value), { value }])),
    });
  });
  return name as "JSON";
}
