import { HopgateError } from "../../../model/errors/error.js";
import { ELEMENT_KINDS, type ElementKind } from "../../../model/values/element.js";
import type { Batch, Cell, Column, Declaration } from "../batch.js";
import { DECLARATION_KEY, parseDeclaration } from "../declaration.js";
import { parseJson, toExactJson, valueOfJson } from "../exact-json.js";
import { badInput, placed } from "../place.js";
import { batchesOf, declaredTypeOf, type Element } from "./elements.js";
import type { Progress } from "./input.js";
import { isObject, type JsonElement, JsonElementReader } from "./json-element.js";
import { givenType, labelOfFile } from "./roles.js";
import type { Intent, Reading, Source } from "./source.js";
import { Survey } from "./survey.js";
import { LINE_END, type TextFile } from "./text-file.js";
import { readTypeName } from "./titles.js";

interface Line {
  readonly line: number;
  readonly text: string;
}

const DECLARATION = new RegExp(String.raw`^\{\s*"${DECLARATION_KEY}"\s*:(.*)\}$`, "s");

export async function openJsonLines(file: TextFile, intent: Intent, reading: Reading): Promise<Source> {
  if (/^\s*(?:\[|\{\s*[\r\n])/.test(file.start)) {
    const message =
      "This is one JSON document, and JSON Lines has one object on each line. For an array, jq -c '.[]' converts it.";
    throw badInput(message, { file: file.name, line: 1 });
  }
  const source = new JsonLines(file, intent, reading);
  await source.examine();
  return source;
}

/** Nodes and edges may come in any order, so each kind is read in a pass of its own, over the lines where it is. */
class JsonLines implements Source {
  declaration: Declaration | undefined;
  readonly #reader: JsonElementReader;
  readonly #surveys: Readonly<Record<ElementKind, Survey>>;
  readonly #spans = new Map<ElementKind, { readonly first: number; last: number }>();
  #labels: readonly string[];

  constructor(
    private readonly file: TextFile,
    private readonly intent: Intent,
    private readonly reading: Reading,
  ) {
    this.#reader = new JsonElementReader(file.name, intent.kind, reading.options);
    this.#surveys = { node: new Survey(file.name, "node", reading), edge: new Survey(file.name, "edge", reading) };
    this.#labels = [intent.label ?? labelOfFile(file.name) ?? []].flat();
  }

  get titles(): string[] {
    return [...this.#reader.names];
  }

  get isEdgeList(): boolean {
    return !this.#spans.has("node");
  }

  get surveys(): Survey[] {
    return ELEMENT_KINDS.map((kind) => this.#surveys[kind]);
  }

  /** A line that cannot be read is refused here, and passed over in silence later. */
  async examine(): Promise<void> {
    for await (const lines of this.#lines("Examining")) {
      for (const { line, text } of lines) {
        try {
          if (this.#spans.size > 0 || !this.#readDeclaration(text)) this.#survey(this.#parse(text), line);
        } catch (error) {
          this.reading.badRows.refuseText(placed(error, { file: this.file.name, line }), text);
        }
      }
      await this.reading.badRows.flush();
    }
    if (this.#spans.size === 0 && !this.declaration && this.reading.badRows.count === 0) {
      throw badInput("The file is empty.", { file: this.file.name, line: 1 });
    }
  }

  async *batches(kind: ElementKind): AsyncGenerator<Batch> {
    const span = this.#spans.get(kind);
    if (!span) return;
    const inferred = new Map<string, Column>();
    const columnOf = (name: string, label: string | undefined): Column => {
      const given = givenType(name, this.reading.options);
      const type = given === undefined ? declaredTypeOf(this.declaration, kind, label, name) : readTypeName(given).type;
      if (type !== undefined) return this.#surveys[kind].column(name, type);
      if (!inferred.has(name)) inferred.set(name, this.#surveys[kind].column(name));
      return inferred.get(name) as Column;
    };
    for await (const lines of this.#lines("Loading")) {
      const within = lines.filter(({ line }) => line >= span.first && line <= span.last);
      yield* batchesOf(
        this.file.name,
        kind,
        within.flatMap((line) => this.#elementOf(line) ?? []),
        columnOf,
      );
      if ((lines.at(-1)?.line ?? 0) >= span.last) return;
    }
  }

  #readDeclaration(text: string): boolean {
    const [, json] = DECLARATION.exec(text) ?? [];
    if (json === undefined) return false;
    this.declaration = parseDeclaration(json);
    this.#labels = [this.intent.label ?? []].flat();
    return true;
  }

  #parse(text: string): JsonElement {
    const json = parseJson(text);
    if (!isObject(json)) throw new HopgateError("INVALID_VALUE", "Each line must be a JSON object.");
    const element = this.#reader.read(json);
    const properties = element.properties.filter(
      ([, value]) => value !== null && !(typeof value === "string" && this.reading.options.null?.includes(value)),
    );
    return { ...element, labels: element.labels.length > 0 ? element.labels : this.#labels, properties };
  }

  #survey({ kind, labels, properties }: JsonElement, line: number): void {
    const survey = this.#surveys[kind];
    const values = properties.map(([name, json]) => [name, valueOfJson(json)] as const);
    for (const [name, value] of values) {
      if (!declaredTypeOf(this.declaration, kind, labels[0], name)) survey.profileOf(name).addValue(value, line);
    }
    survey.addLabel(labels[0]);
    const span = this.#spans.get(kind);
    if (span) span.last = line;
    else this.#spans.set(kind, { first: line, last: line });
  }

  #elementOf({ line, text }: Line): Element | undefined {
    try {
      const { kind, keys, labels, properties } = this.#parse(text);
      return { line, kind, keys, labels, cells: new Map(properties.map(([name, json]) => [name, cellOf(json)])) };
    } catch (error) {
      if (error instanceof HopgateError) return undefined;
      throw error;
    }
  }

  async *#lines(action: Progress["action"]): AsyncGenerator<Line[]> {
    let next = 1;
    for await (const stretch of this.file.stretches(action)) {
      const texts = stretch.split(LINE_END);
      yield texts.map((text, index) => ({ line: next + index, text: text.trim() })).filter(({ text }) => text !== "");
      next += texts.length - 1;
    }
  }
}

function cellOf(json: unknown): Cell {
  return typeof json === "string" ? json : { json: toExactJson(valueOfJson(json)) };
}
