/** Any JSON, looked at as if it were a `T`. */
export type Unchecked<T> = { readonly [K in keyof T]?: unknown } | null | undefined;

export const isText = (value: unknown): boolean => typeof value === "string";
export const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
export const isKind = (value: unknown): boolean => value === "node" || value === "edge";
export const isOneOf = (value: unknown, choices: readonly unknown[]): boolean => choices.includes(value);

export function isListOf<T>(value: unknown, isItem: (item: Unchecked<T>) => boolean): boolean {
  return Array.isArray(value) && value.every(isItem);
}

/** Undefined for text that is not JSON. */
export function uncheckedJson<T>(text: string): Unchecked<T> {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
