/** Keeps one array for each combination of labels, however many elements have it. */
export class LabelSets {
  readonly #sets = new Map<string, readonly string[]>();

  intern(labels: readonly string[]): readonly string[] {
    const key = JSON.stringify(labels);
    const shared = this.#sets.get(key) ?? labels;
    this.#sets.set(key, shared);
    return shared;
  }
}
