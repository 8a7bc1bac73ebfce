import { SaxesParser } from "saxes";
import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import type { Cell, Declaration } from "../batch.js";
import { DECLARATION_KEY, parseDeclaration } from "../declaration.js";
import { splitLabels } from "../items.js";
import { placed } from "../place.js";
import { fromXmlText } from "../xml-text.js";
import { CAPTION, Drawing } from "./drawing.js";
import type { Element } from "./elements.js";

export interface Key {
  /** Keys without a name hold an editor's drawings. */
  readonly name: string | undefined;
  readonly type: string;
  readonly owner: string;
  fallback?: string;
}

type Attributes = Readonly<Record<string, string | undefined>>;

interface OpenElement extends Element {
  labels: readonly string[];
  readonly cells: Map<string, Cell>;
  /** The attribute that gave the labels, which APOC repeats as data. */
  readonly labelText: string | undefined;
  /** The text that an editor shows on it. */
  caption?: string;
}

/** Where Hopgate, TinkerPop and APOC keep labels. */
const LABEL_KEYS: ReadonlySet<string> = new Set(["_labels", "labelV", "labelE", "labels"]);
const INFINITY = /^([+-]?)inf(?:inity)?$/i;

/** Turns GraphML, piece by piece, into elements. Nested graphs are flattened. */
export class GraphmlParser {
  readonly keys = new Map<string, Key>();
  declaration: Declaration | undefined;
  hasUndirectedEdges = false;
  hasDrawings = false;
  readonly #parser = new SaxesParser();
  readonly #open: OpenElement[] = [];
  readonly #done: Element[] = [];
  #isGraphml = false;
  #lastKey: Key | undefined;
  /** The `data` or `default` that is being read, and how many elements are open within it. */
  #content: { readonly key: Key; text: string; depth: number; drawing?: Drawing } | undefined;

  constructor(
    private readonly file: string,
    private readonly isLabelKey: (name: string) => boolean,
  ) {
    const addText = (text: string): void => {
      if (this.#content?.drawing) this.#content.drawing.addText(text);
      else if (this.#content) this.#content.text += text;
    };
    this.#parser.on("opentag", (tag) => this.#enter(localName(tag.name), tag.attributes));
    this.#parser.on("closetag", (tag) => this.#leave(localName(tag.name)));
    this.#parser.on("text", addText);
    this.#parser.on("cdata", addText);
    this.#parser.on("error", ({ message }) => {
      throw new HopgateError("INVALID_VALUE", `This is not well-formed XML: ${message.replace(/^\d+:\d+: /, "")}`);
    });
  }

  /** The elements that this piece completes. Null ends the document. */
  read(piece: string | null): Element[] {
    try {
      this.#parser.write(piece);
    } catch (error) {
      throw placed(error, { file: this.file, line: this.#parser.line });
    }
    return this.#done.splice(0);
  }

  #enter(name: string, attributes: Attributes): void {
    if (!this.#isGraphml && name !== "graphml") {
      throw new HopgateError("INVALID_VALUE", `This is not GraphML: it starts with <${name}>, and not with <graphml>.`);
    }
    this.#isGraphml = true;
    if (this.#content) {
      this.#content.depth++;
      this.#content.drawing ??= new Drawing();
      this.#content.drawing.enter(name, attributes);
    } else if (name === "node" || name === "edge") this.#open.push(this.#start(name, attributes));
    else if (name === "data") this.#collect(this.#keyNamed(attributes.key ?? ""));
    else if (name === "default" && this.#lastKey) this.#collect(this.#lastKey);
    else if (name === "key") this.#declareKey(attributes);
    else if (name === "graph") this.hasUndirectedEdges ||= attributes.edgedefault === "undirected";
    else if (name === "hyperedge")
      throw new HopgateError("UNSUPPORTED", "An edge has two ends, so hyperedges cannot be loaded.");
  }

  #leave(name: string): void {
    const content = this.#content;
    if (content && content.depth-- > 0) {
      content.drawing?.leave();
      return;
    }
    this.#content = undefined;
    if (content?.drawing) this.#setCaption(content.drawing.caption);
    else if (content && name === "default") content.key.fallback = content.text;
    else if (content) this.#setData(content.key, content.text);
    else if (name === "node" || name === "edge") this.#finish();
  }

  #collect(key: Key): void {
    this.#content = { key, text: "", depth: 0 };
  }

  #declareKey({
    id = "",
    for: owner = "all",
    "attr.name": name,
    "attr.type": type = "string",
    ...rest
  }: Attributes): void {
    this.#lastKey = { name: "yfiles.type" in rest ? undefined : (name ?? id), type, owner };
    this.keys.set(id, this.#lastKey);
  }

  /** Some tools use keys that they never declare. */
  #keyNamed(id: string): Key {
    return this.keys.get(id) ?? { name: id, type: "string", owner: "all" };
  }

  #start(kind: ElementKind, { id = "", source = "", target = "", labels, label, directed }: Attributes): OpenElement {
    this.hasUndirectedEdges ||= directed === "false";
    const labelText = kind === "node" ? labels : label;
    return {
      kind,
      line: this.#parser.line,
      keys: (kind === "node" ? [id] : [source, target]).map((key) => this.#textOf(key)),
      labels: labelText ? labelsOf(labelText) : [],
      labelText,
      cells: new Map(),
    };
  }

  #setData({ name: rawName, type }: Key, rawText: string): void {
    const element = this.#open.at(-1);
    if (!element && rawName === DECLARATION_KEY) this.declaration = parseDeclaration(fromXmlText(rawText));
    if (!element || rawName === undefined) return;
    const name = this.#textOf(rawName);
    const text = type === "string" ? this.#textOf(rawText) : plainScalar(rawText);
    if (this.declaration ? name === "_labels" : LABEL_KEYS.has(name) || this.isLabelKey(name))
      element.labels = labelsOf(text);
    else if (name === "label" && text === element.labelText) return;
    else element.cells.set(name, text === "" && type !== "string" ? null : text);
  }

  #setCaption(caption: string): void {
    this.hasDrawings = true;
    const element = this.#open.at(-1);
    if (element && caption !== "") element.caption ??= caption;
  }

  #finish(): void {
    const element = this.#open.at(-1) as OpenElement;
    if (element.caption !== undefined && !element.cells.get(CAPTION)) {
      this.#setData({ name: CAPTION, type: "string", owner: "all" }, element.caption);
    }
    for (const key of this.keys.values()) {
      if (key.fallback === undefined || (key.owner !== element.kind && key.owner !== "all")) continue;
      const isSet = LABEL_KEYS.has(key.name ?? "") ? element.labels.length > 0 : element.cells.has(key.name ?? "");
      if (!isSet) this.#setData(key, key.fallback);
    }
    this.#open.pop();
    this.#done.push(element);
  }

  #textOf(text: string): string {
    return this.declaration ? fromXmlText(text) : text;
  }
}

function localName(tag: string): string {
  return tag.slice(tag.indexOf(":") + 1);
}

function labelsOf(text: string): string[] {
  return text.startsWith(":") ? text.slice(1).split(":") : splitLabels(text);
}

function plainScalar(text: string): string {
  return text.trim().replace(INFINITY, "$1Infinity").replace(/^nan$/i, "NaN");
}
