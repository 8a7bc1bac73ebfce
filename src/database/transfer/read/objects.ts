/** Loads a file whose rows are objects, in whichever format. */
import { HopgateError } from "../../../model/errors/error.js";
import { ELEMENT_KINDS, type ElementKind } from "../../../model/values/element.js";
import { type Batch, type Cell, type Column, type Declaration, LABELS } from "../batch.js";
import { toExactJson, valueOfJson } from "../exact-json.js";
import { badInput, placed } from "../place.js";
import { batchesOf, declaredTypeOf, type Element } from "./elements.js";
import { isPlainInteger } from "./id-sample.js";
import type { Progress } from "./input.js";
import { flattened, type JsonElement, JsonElementReader, type JsonObject, type Override } from "./json-element.js";
import { skippedLines } from "./odd-rows.js";
import type { Fields, Outline } from "./outline.js";
import { findRoles, givenType, isBareId, kindOfRoles, labelOfFile } from "./roles.js";
import type { Intent, Reading, Source } from "./source.js";
import { Survey } from "./survey.js";
import { readTypeName } from "./titles.js";

export interface ObjectRow {
  readonly line: number;
  /** If its place in the file tells. */
  readonly kind?: ElementKind;
  /** Throws if the row is broken. */
  read(): JsonObject;
  text(): string;
}

export interface ObjectFile {
  readonly name: string;
  readonly declaration?: Declaration;
  /** The types that the file gives its keys. */
  readonly types?: ReadonlyMap<string, string>;
  rows(action?: Progress["action"]): AsyncIterable<readonly ObjectRow[]>;
}

const HEAD_ROWS = 100;

/** As a table, if its first objects are flat and of one kind. */
export async function openRecords(file: ObjectFile, intent: Intent, reading: Reading): Promise<Outline | Source> {
  const { line, objects } = await headOf(file);
  const kindOf = (names: readonly string[]): ElementKind | undefined =>
    kindOfRoles(findRoles(names, file.name, reading.options, intent.kind), intent.kind);
  const names = [...new Set(objects.flatMap((object) => Object.keys(object)))];
  const insteadOf = kindOf(names);
  const isFlat = (object: JsonObject): boolean => flattened(object) === object && !(LABELS in object);
  const idOf = (keys: readonly string[]): string | undefined =>
    keys[findRoles(keys, file.name, reading.options, intent.kind)[insteadOf === "edge" ? "_from" : "_id"]];
  const isAlike = (keys: readonly string[]): boolean => kindOf(keys) === insteadOf && idOf(keys) === idOf(names);
  if (objects.length === 0 || !objects.every((object) => isFlat(object) && isAlike(Object.keys(object)))) {
    return openObjects(file, intent.kind, intent.label ?? labelOfFile(file.name), reading);
  }
  const fieldsOf = (object: JsonObject): Fields => names.map((name) => fieldOf(object[name]));
  const namesAt = (indexes: readonly number[] = []): string[] => indexes.map((index) => names[index] as string);
  return {
    file: file.name,
    line,
    intent,
    names,
    isPlain: true,
    head: objects.map(fieldsOf),
    async *rows() {
      const skipped = skippedLines(file.name, reading);
      for await (const rows of file.rows("Examining")) {
        const kept = rows.filter((row) => !skipped.has(row.line));
        yield kept.flatMap((row) => readable(row).map((object) => ({ line: row.line, fields: fieldsOf(object) })));
      }
    },
    open: ({ kind, keys, label, omitted }) =>
      openObjects(file, intent.kind, label, reading, {
        kind,
        keys: namesAt(keys),
        omitted: namesAt(omitted),
        insteadOf,
      }),
  };
}

async function headOf(file: ObjectFile): Promise<{ readonly line: number; readonly objects: JsonObject[] }> {
  const head: ObjectRow[] = [];
  for await (const rows of file.rows()) {
    head.push(...rows.slice(0, HEAD_ROWS - head.length));
    if (head.length >= HEAD_ROWS) break;
  }
  return { line: head[0]?.line ?? 1, objects: head.flatMap(readable) };
}

function readable(row: ObjectRow): JsonObject[] {
  return quietly(() => [row.read()]) ?? [];
}

/** A broken row is refused when the file is examined, and passed over in silence in every other reading. */
function quietly<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof HopgateError) return undefined;
    throw error;
  }
}

function fieldOf(json: unknown): string {
  return json === undefined || typeof json === "object" ? "" : String(json);
}

export async function openObjects(
  file: ObjectFile,
  kind: ElementKind | undefined,
  label: string | undefined,
  reading: Reading,
  override?: Override,
): Promise<Source> {
  const source = new Objects(file, new JsonElementReader(file.name, kind, reading.options, override), label, reading);
  await source.examine();
  return source;
}

/** Nodes and edges may come in any order, so each kind is read in a pass of its own, over the rows where it is. */
class Objects implements Source {
  readonly declaration: Declaration | undefined;
  readonly #surveys: Readonly<Record<ElementKind, Survey>>;
  readonly #spans = new Map<ElementKind, { readonly first: number; last: number }>();
  readonly #labels: readonly string[];
  readonly #skipped: ReadonlySet<number>;
  #idsAreIntegers = true;

  constructor(
    private readonly file: ObjectFile,
    private readonly reader: JsonElementReader,
    label: string | undefined,
    private readonly reading: Reading,
  ) {
    this.declaration = file.declaration;
    this.#surveys = { node: new Survey(file.name, "node", reading), edge: new Survey(file.name, "edge", reading) };
    this.#labels = label === undefined ? [] : [label];
    this.#skipped = skippedLines(file.name, reading);
  }

  get titles(): string[] {
    return [...this.reader.names];
  }

  get isEdgeList(): boolean {
    return !this.#spans.has("node");
  }

  get surveys(): Survey[] {
    return ELEMENT_KINDS.map((kind) => this.#surveys[kind]);
  }

  get idColumn(): Column | undefined {
    return this.titles.some(isBareId) ? { name: "id", type: this.#idsAreIntegers ? "int64" : "string" } : undefined;
  }

  async examine(): Promise<void> {
    let position = 0;
    for await (const rows of this.#rows("Examining")) {
      for (const row of rows) {
        try {
          this.#survey(this.#parse(row), row.line, position);
        } catch (error) {
          this.reading.badRows.refuseText(placed(error, { file: this.file.name, line: row.line }), row.text());
        }
        position++;
      }
      await this.reading.badRows.flush();
    }
    if (position > 0 || this.declaration) return;
    if (!this.file.types) throw badInput("The file is empty.", { file: this.file.name, line: 1 });
    this.reading.notify(`${this.file.name} has no rows to load.`);
  }

  async *batches(kind: ElementKind): AsyncGenerator<Batch> {
    const span = this.#spans.get(kind);
    if (!span) return;
    const inferred = new Map<string, Column>();
    const columnOf = (name: string, label: string | undefined): Column => {
      const given = givenType(name, this.reading.options);
      const type = given === undefined ? this.#declaredType(kind, label, name) : readTypeName(given).type;
      if (type !== undefined) return this.#surveys[kind].column(name, type);
      if (!inferred.has(name)) inferred.set(name, this.#surveys[kind].column(name));
      return inferred.get(name) as Column;
    };
    let passed = 0;
    for await (const rows of this.#rows("Loading")) {
      const within = rows.slice(Math.max(span.first - passed, 0), span.last - passed + 1);
      const elements = within.flatMap((row) => quietly(() => this.#elementOf(row)) ?? []);
      yield* batchesOf(this.file.name, kind, elements, columnOf);
      passed += rows.length;
      if (passed > span.last) return;
    }
  }

  async *#rows(action: Progress["action"]): AsyncGenerator<readonly ObjectRow[]> {
    for await (const rows of this.file.rows(action)) yield rows.filter(({ line }) => !this.#skipped.has(line));
  }

  #declaredType(kind: ElementKind, label: string | undefined, name: string): string | undefined {
    return this.file.types?.get(name) ?? declaredTypeOf(this.declaration, kind, label, name);
  }

  #parse(row: ObjectRow): JsonElement {
    const element = this.reader.read(row.read(), row.kind);
    const properties = element.properties.filter(
      ([, value]) => value !== null && !(typeof value === "string" && this.reading.options.null?.includes(value)),
    );
    return { ...element, labels: element.labels.length > 0 ? element.labels : this.#labels, properties };
  }

  #survey({ kind, keys, labels, properties }: JsonElement, line: number, position: number): void {
    const survey = this.#surveys[kind];
    const values = properties.map(([name, json]) => [name, valueOfJson(json)] as const);
    for (const [name, value] of values) {
      if (!this.#declaredType(kind, labels[0], name)) survey.profileOf(name).addValue(value, line);
    }
    survey.addLabel(labels[0]);
    if (kind === "node") this.#idsAreIntegers &&= isPlainInteger(keys[0] ?? "");
    const span = this.#spans.get(kind);
    if (span) span.last = position;
    else this.#spans.set(kind, { first: position, last: position });
  }

  #elementOf(row: ObjectRow): Element {
    const { kind, keys, labels, properties } = this.#parse(row);
    return {
      line: row.line,
      kind,
      keys,
      labels,
      cells: new Map(properties.map(([name, json]) => [name, cellOf(json)])),
    };
  }
}

function cellOf(json: unknown): Cell {
  return typeof json === "string" ? json : { json: toExactJson(valueOfJson(json)) };
}
