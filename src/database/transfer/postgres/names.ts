import { checkName } from "../../../model/definitions/naming.js";

/** Leaves room for a suffix within the shortest limit, that of a schema's name. */
const MAX_STEM_LENGTH = 55;

/** Hands out names that Hopgate allows, each once. */
export class Names {
  readonly #taken: Set<string>;

  constructor(
    private readonly what: "schema" | "property",
    private readonly notify: (message: string) => void,
    taken: Iterable<string> = [],
  ) {
    this.#taken = new Set(taken);
  }

  take(wanted: string): string {
    const cleaned = [...wanted.replace(/[`\p{Cc}]/gu, "_").replace(/^[_~]+/, "")].slice(0, MAX_STEM_LENGTH).join("");
    let name = this.#isFree(wanted) ? wanted : cleaned;
    for (let number = 2; !this.#isFree(name); number++) name = `${cleaned || "unnamed"}_${number}`;
    if (name !== wanted) this.notify(`${JSON.stringify(wanted)} cannot name a ${this.what} here, so it is "${name}".`);
    this.#taken.add(name);
    return name;
  }

  #isFree(name: string): boolean {
    try {
      checkName(this.what, name);
      return !this.#taken.has(name);
    } catch {
      return false;
    }
  }
}
