/** The property for the text that an editor shows on a node or an edge. */
export const CAPTION = "label";

/** Those of yEd, and that of its edition for browsers. */
const CAPTION_TAGS = ["NodeLabel", "EdgeLabel", "Label.Text"];

/** Picks the texts out of the markup with which yEd draws one element. */
export class Drawing {
  readonly #texts: string[] = [];
  readonly #open: string[] = [];
  /** A group is drawn twice, open and closed, and the first is the one that its user named. */
  #groupShapes = 0;

  get caption(): string {
    return this.#texts
      .map((text) => text.trim())
      .filter((text) => text !== "")
      .join("\n");
  }

  enter(tag: string, attributes: Readonly<Record<string, string | undefined>>): void {
    if (this.#open.at(-1) === "Realizers") this.#groupShapes++;
    this.#open.push(tag);
    if (CAPTION_TAGS.includes(tag) || tag === "Label") this.#texts.push(attributes.Text ?? "");
  }

  leave(): void {
    this.#open.pop();
  }

  addText(text: string): void {
    if (this.#groupShapes > 1 || !CAPTION_TAGS.includes(this.#open.at(-1) ?? "")) return;
    this.#texts.push((this.#texts.pop() ?? "") + text);
  }
}
