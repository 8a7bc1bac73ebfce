/** NetworkX's default edge list: two ends, and then the attributes as Python prints a dictionary. */
import { HopgateError } from "../../../model/errors/error.js";
import { parseJson } from "../exact-json.js";
import type { Progress } from "./input.js";
import { type JsonObject, objectOf } from "./json-element.js";
import { type ObjectRow, openObjects } from "./objects.js";
import { labelOfFile } from "./roles.js";
import type { Intent, Reading, ReadOptions, Source } from "./source.js";
import { LINE_END, type TextFile } from "./text-file.js";

/** The delimiter is the character before the brace. */
const EDGE = /^([^{]+?)([ \t,;|])\s*(\{(?:['"\d].*)?\})$/;
const COMMENT = /^\s*[#%]/;
const TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\b(?:np|numpy)\.\w+\(([^()]*)\)|-?\binf\b|\b[A-Za-z]+\b|,?\s*\)|\(/g;
const WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    True: "true",
    False: "false",
    None: "null",
    nan: '{"$double":"NaN"}',
    inf: '{"$double":"Infinity"}',
    "-inf": '{"$double":"-Infinity"}',
    "(": "[",
  }),
);
const ESCAPE = /\\(x\w{2}|u\w{4}|U\w{8}|.)/g;
const ESCAPED: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

export function isNetworkxEdgeList({ start }: TextFile, intent: Intent, options: ReadOptions): boolean {
  if (intent.kind === "node" || intent.titles || options.columns || options.skipLines) return false;
  const first = start.split(LINE_END, 1000).find((line) => line.trim() !== "" && !COMMENT.test(line));
  return EDGE.test(first?.trim() ?? "");
}

export function openNetworkxEdgeList(file: TextFile, intent: Intent, reading: Reading): Promise<Source> {
  async function* rows(action?: Progress["action"]): AsyncGenerator<ObjectRow[]> {
    for await (const lines of file.lines(action)) {
      const edges = lines.filter(({ text }) => !COMMENT.test(text));
      yield edges.map(({ line, text }) => ({ line, read: () => edgeOf(text), text: () => text }));
    }
  }
  return openObjects({ name: file.name, rows }, "edge", intent.label ?? labelOfFile(file.name), reading);
}

function edgeOf(text: string): JsonObject {
  const [, ends = text, delimiter = " ", attributes = "{}"] = EDGE.exec(text) ?? [];
  const [_from, _to, ...more] = ends.split(delimiter === " " ? /\s+/ : delimiter).map((end) => end.trim());
  if (_to === undefined || more.length > 0) {
    const message =
      "The line must have two ends and then a dictionary. If names hold blanks, write the file with delimiter='\\t'.";
    throw new HopgateError("INVALID_VALUE", message);
  }
  return { ...objectOf(parseJson(jsonOfPython(attributes))), _from, _to };
}

/** What is no literal stays as it is, and is then refused as JSON. */
function jsonOfPython(literal: string): string {
  return literal.replace(TOKEN, (token, wrapped: string | undefined) => {
    if (wrapped !== undefined) return jsonOfPython(wrapped);
    if (/^['"]/.test(token)) return JSON.stringify(token.slice(1, -1).replace(ESCAPE, unescaped));
    return token.endsWith(")") ? "]" : (WORDS.get(token) ?? token);
  });
}

function unescaped(_: string, code: string): string {
  const point = code.length > 1 ? Number.parseInt(code.slice(1), 16) : Number.NaN;
  return point <= 0x10ffff ? String.fromCodePoint(point) : (ESCAPED[code] ?? code);
}
