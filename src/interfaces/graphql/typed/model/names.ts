/** A name as GraphQL allows it: each other character is `_` and its code point in hex, and no digit comes first. */
export function legalName(name: string): string {
  const escaped = name.replace(/\W/gu, (character) => `_${character.codePointAt(0)?.toString(16).toUpperCase()}`);
  return /^\d/.test(escaped) ? `_${escaped}` : escaped;
}

/** Like {@link legalName}, but for any text, and avoiding the words that GraphQL keeps for itself. */
export function enumValueName(text: string): string {
  const name = legalName(text).replace(/^__+|^$/, "_");
  return /^(true|false|null)$/.test(name) ? `${name}_` : name;
}

export function capitalised(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** Hands out names. Whoever asks first keeps a name, so asking in order of creation makes the names stable. */
export class Namespace {
  readonly #taken: Set<string>;

  constructor(reserved: Iterable<string> = []) {
    this.#taken = new Set(reserved);
  }

  /** `wanted`, with as many underscores after it as it takes for every name of its family to be free. */
  claim(wanted: string, familyOf: (stem: string) => readonly string[] = (stem) => [stem]): string {
    let stem = wanted;
    while (familyOf(stem).some((name) => this.#taken.has(name))) stem += "_";
    for (const name of familyOf(stem)) this.#taken.add(name);
    return stem;
  }
}

/** The types that go with the type of a schema. They have long suffixes, which no schema is likely to end in. */
export function typeFamily(type: string) {
  return {
    element: type,
    where: `${type}WhereInput`,
    quantifier: `${type}QuantifierInput`,
    orderBy: `${type}OrderByInput`,
    insert: `${type}InsertInput`,
    update: `${type}UpdateInput`,
    connection: `${type}Connection`,
    entry: `${type}ConnectionEdge`,
    aggregates: `${type}Aggregates`,
    result: `${type}MutationResult`,
    change: `${type}ChangeEvent`,
    /** No type, but how the names of the mutations of many elements end. */
    many: `${type}Many`,
  } as const;
}

export interface RootFields {
  readonly list: string;
  readonly byKey: string;
  readonly changes: string;
}

export function nodeRootFields(stem: string): RootFields {
  return { list: stem, byKey: `${stem}ById`, changes: `${stem}Changes` };
}

export function edgeRootFields(stem: string): RootFields {
  return { list: `${stem}Edges`, byKey: `${stem}EdgeByUuid`, changes: `${stem}EdgeChanges` };
}
