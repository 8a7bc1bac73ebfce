import { isNullWord } from "../spelling.js";

/** Only the first are compared, so that memory does not grow with the graph. */
const MAX_IDS = 50_000;

/** An edge makes whatever node it names, so a slip in a name would make a second node without a word. */
export class MadeIds {
  readonly #byFolded = new Map<string, string>();
  #hasNoted = false;

  constructor(private readonly notify: (message: string) => void) {}

  add(file: string, id: string): void {
    if (isNullWord(id)) this.notify(`${file}: "${id}" is read as the _id of a node, though it may mean no value.`);
    if (this.#hasNoted || this.#byFolded.size >= MAX_IDS) return;
    const folded = id
      .normalize("NFKC")
      .toLowerCase()
      .replace(/\s+/g, " ")
      .replace(/(?<=\d)\.0+$|\.$/, "")
      .trim();
    const twin = this.#byFolded.get(folded) ?? id;
    this.#byFolded.set(folded, id);
    if (twin === id) return;
    this.#hasNoted = true;
    this.notify(
      `${file}: ${JSON.stringify(twin)} and ${JSON.stringify(id)} are spelled differently, so they are two nodes.`,
    );
  }
}
