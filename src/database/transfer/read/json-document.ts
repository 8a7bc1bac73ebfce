/** One JSON document: an array of objects, node-link data as NetworkX and D3 have it, or an export of APOC or Cytoscape. */
import { Tokenizer, TokenParser, TokenType } from "@streamparser/json";
import { stringify } from "lossless-json";
import type { ElementKind } from "../../../model/values/element.js";
import { uncheckedJson } from "../../declarations/unchecked.js";
import { readJsonNumber } from "../exact-json.js";
import { nameParts } from "../file-names.js";
import { badInput } from "../place.js";
import type { Progress } from "./input.js";
import { isObject, type JsonObject, objectOf } from "./json-element.js";
import { type ObjectRow, openObjects, openRecords } from "./objects.js";
import type { Outline } from "./outline.js";
import { indexOfName } from "./roles.js";
import type { Intent, Reading, Source } from "./source.js";
import { LINE_END, type TextFile } from "./text-file.js";

const MEMBERS: ReadonlyMap<unknown, ElementKind> = new Map([
  ...["nodes", "vertices"].map((name) => [name, "node"] as const),
  ...["links", "edges", "rels", "relationships"].map((name) => [name, "edge"] as const),
]);
/** Cytoscape and JSON Graph Format keep the lists one level down. */
const WRAPPERS: readonly unknown[] = ["elements", "graph"];
const HAS_MEMBER = new RegExp(String.raw`"(?:${[...MEMBERS.keys()].join("|")})"\s*:\s*(?:\[\s*[{\]]|\{)`);

/** Where the rows are: in the members of a graph, in an array, or one after another. */
const PATHS = {
  graph: ["$.*.*", ...WRAPPERS.map((wrapper) => `$.${wrapper}.*.*`)],
  array: ["$.*"],
  sequence: ["$"],
};
type Shape = keyof typeof PATHS;

export function isJsonDocument(file: TextFile): boolean {
  return shapeOf(file) !== undefined;
}

/** Undefined for JSON Lines. */
function shapeOf({ name, start }: TextFile): Shape | undefined {
  const text = start.trim();
  if (text.startsWith("[")) return "array";
  const [first = "", second] = text.split(LINE_END, 2);
  const whole = uncheckedJson<JsonObject>(first);
  if (isObject(whole)) {
    const body = WRAPPERS.map((wrapper) => whole[wrapper as string]).find(hasNodes) ?? whole;
    const hasEdges = Object.keys(body).some((key) => MEMBERS.get(key) === "edge");
    return second === undefined && hasNodes(body) && (hasEdges || !("id" in whole || "_id" in whole))
      ? "graph"
      : undefined;
  }
  const isIndented = /^\{\s*[\r\n]/.test(text);
  const isLines = ["jsonl", "ndjson"].includes(nameParts(name).extension);
  if (HAS_MEMBER.test(text) && !/[\r\n]\}\s*\{/.test(text) && (isIndented || !isLines)) return "graph";
  return isIndented ? "sequence" : undefined;
}

function hasNodes(json: unknown): json is JsonObject {
  return (
    isObject(json) && Object.entries(json).some(([key, list]) => MEMBERS.get(key) === "node" && list instanceof Object)
  );
}

export function openJsonDocument(file: TextFile, intent: Intent, reading: Reading): Promise<Outline | Source> {
  const shape = shapeOf(file) ?? "sequence";
  async function* rows(action?: Progress["action"]): AsyncGenerator<ObjectRow[]> {
    const parser = new DocumentParser(file.name, shape, reading);
    for await (const piece of file.pieces(action)) yield parser.read(piece);
    parser.end();
  }
  if (shape !== "graph") return openRecords({ name: file.name, rows }, intent, reading);
  if (/"directed"\s*:\s*false/.test(file.start)) {
    reading.notify(`${file.name}: each undirected edge is loaded once, from its source to its target.`);
  }
  return openObjects({ name: file.name, rows }, undefined, intent.label, reading);
}

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    // The parser only passes the value on.
    return readJsonNumber(text) as number;
  }
}

/** Gives each row as soon as it is whole, and keeps none. */
class DocumentParser {
  readonly #tokenizer = new ExactTokenizer();
  readonly #rows: ObjectRow[] = [];
  /** The lines on which the open objects and arrays start. */
  readonly #starts: number[] = [];
  #line = 1;
  #start = 1;
  #nodes = 0;

  constructor(
    private readonly file: string,
    shape: Shape,
    private readonly reading: Reading,
  ) {
    const parser = new TokenParser({ paths: PATHS[shape], keepStack: false, separator: "" });
    this.#tokenizer.onToken = (info) => {
      const { token } = info;
      if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) this.#starts.push(this.#line);
      const closes = token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET;
      this.#start = (closes ? this.#starts.pop() : undefined) ?? this.#line;
      parser.write(info);
    };
    parser.onValue = ({ value, key, stack }) => {
      if (shape === "graph") this.#addMember(value, stack.at(-1)?.key, key);
      else this.#add(value);
    };
  }

  read(piece: string): ObjectRow[] {
    for (const text of piece.split(/(?<=\n)/)) {
      try {
        this.#tokenizer.write(text);
      } catch (error) {
        const reason = (error as Error).message.replace(/ (?:at (?:chunk )?position|in state) .*/s, "");
        throw badInput(`This is not valid JSON. ${reason}.`, { file: this.file, line: this.#line });
      }
      if (text.endsWith("\n")) this.#line++;
    }
    return this.#rows.splice(0);
  }

  end(): void {
    if (this.#starts.length === 0) return;
    throw badInput("This is not valid JSON. It ends before the document does.", { file: this.file, line: this.#line });
  }

  #addMember(json: unknown, member: unknown, key: unknown): void {
    const kind = MEMBERS.get(member);
    if (kind) this.#add(isObject(json) ? this.#plain(json, kind, key) : json, kind);
    else if (!MEMBERS.has(key) && typeof member === "string") {
      this.reading.notify(`${this.file}: "${member}" holds no nodes or edges in a known form, and is left out.`);
    }
  }

  /** A node with no `id` is known by its key or its place, and NetworkX writes a tuple as an array. */
  #plain(json: JsonObject, kind: ElementKind, key: unknown): JsonObject {
    const { data } = json;
    const isWrapped = isObject(data) && ("id" in data || "source" in data) && !("id" in json || "source" in json);
    const object: Record<string, unknown> = { ...(isWrapped ? data : json) };
    for (const name of kind === "node" ? ["id"] : ["source", "target"]) {
      if (Array.isArray(object[name])) object[name] = stringify(object[name]);
    }
    const position = kind === "node" ? this.#nodes++ : -1;
    const hasId = indexOfName(Object.keys(object), ["id", "_id", "~id", "nodeid"]) >= 0;
    return kind === "edge" || hasId ? object : { ...object, _id: typeof key === "string" ? key : String(position) };
  }

  #add(json: unknown, kind?: ElementKind): void {
    this.#rows.push({ line: this.#start, kind, read: () => objectOf(json), text: () => stringify(json) ?? "" });
  }
}
