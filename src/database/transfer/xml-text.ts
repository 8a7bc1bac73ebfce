/**
 * XML has no way to write most control characters. An export writes them as `_x0001_`, as Office files do, and so
 * too the underscore of text that only looks like that.
 */
const UNWRITABLE = /[^\t\n\r\u0020-\ufffd]|_(?=x[0-9A-F]{4})/g;
const ESCAPED = /_x([0-9A-F]{4})_/g;
/** A parser turns tabs and line ends into other white space unless they are references. */
const MARKUP = /[&<>"\t\n\r\u0085\u2028]/g;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** For an attribute or the content of an element. */
export function toXmlText(text: string): string {
  return text
    .replace(UNWRITABLE, (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`)
    .replace(MARKUP, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}

/** For text of an export that an XML parser has read. */
export function fromXmlText(text: string): string {
  return text.replace(ESCAPED, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}
