/** Decides, for all the files of an import together, which hold nodes and which edges, and how they are numbered. */
import { basename } from "node:path";
import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import type { Batch, Numbering } from "../batch.js";
import { isSameNoun } from "../loose-name.js";
import { shellWord } from "../shell-word.js";
import { phraseOfFile, referentOf, withoutPartNumber } from "./column-names.js";
import { type EndSpace, endSpacesOf, type GivenEnds, isGivenFor, parseEnds } from "./end-spaces.js";
import { Evidence, NodeSets } from "./evidence.js";
import { edgesOfKey, foreignKeysOf } from "./foreign-keys.js";
import { endsOverlap, type Guess, guessAlone, guessAmong, isPhrase } from "./guess.js";
import { hashOfId } from "./id-sample.js";
import { isOutline, type Outline } from "./outline.js";
import { isOwnId } from "./roles.js";
import type { Reading, Source } from "./source.js";

export async function settle(opened: readonly (Outline | Source)[], reading: Reading): Promise<Source[]> {
  const files = opened.filter(isOutline).map((outline) => new Evidence(outline, reading.options));
  const sources = await new Settlement(files, reading).sources();
  return opened.flatMap((each) => (isOutline(each) ? (sources.get(each) ?? []) : each));
}

class Settlement {
  readonly #nodes = new NodeSets();
  readonly #guesses = new Map<Evidence, Guess>();
  readonly #givenEnds: readonly GivenEnds[];
  /** By label, the hashes of the values that have become nodes. */
  readonly #values = new Map<string, Set<number>>();
  #areApart = false;

  constructor(
    private readonly files: readonly Evidence[],
    private readonly reading: Reading,
  ) {
    this.#givenEnds = (reading.options.ends ?? []).map(parseEnds);
    const stray = this.#givenEnds.find((given) => !files.some((file) => isGivenFor(given, file)));
    if (stray) throw new HopgateError("UNKNOWN_NAME", `--ends names "${stray.file}", which is none of the tables.`);
  }

  async sources(): Promise<Map<Outline, Source[]>> {
    await this.#guess();
    this.#areApart = await this.#needSpaces();
    const ends = new Map<Evidence, EndSpace[]>();
    for (const [file, guess] of this.#guesses)
      if (guess.kind === "edge") ends.set(file, await this.#endsOf(file, guess));
    refuseRivals(ends);
    const sources = new Map<Outline, Source[]>();
    for (const file of this.files) {
      const guess = this.#guesses.get(file) as Guess;
      if (guess.note) this.reading.notify(`${file.outline.file}: ${guess.note}`);
      const spaces = ends.get(file);
      sources.set(
        file.outline,
        spaces
          ? await this.#openEdges(file, guess, spaces)
          : [await this.#openNodes(file, guess), ...this.#openForeignKeys(file, guess)],
      );
    }
    return sources;
  }

  async #guess(): Promise<void> {
    const accept = (file: Evidence, guess: Guess | undefined): void => {
      if (guess) this.#guesses.set(file, guess);
      if (guess?.kind === "node") this.#nodes.add(file, guess.keys[0] as number);
    };
    for (const file of this.files) accept(file, guessAlone(file, this.files));
    // Those that are likelier to be nodes come first, so that the others can refer to them.
    const rank = ({ roles, outline }: Evidence): number =>
      Number(!isOwnId(outline.names[roles._id] ?? "", outline.file));
    const open = this.files.filter((file) => !this.#guesses.has(file)).sort((a, b) => rank(a) - rank(b));
    for (const file of open) accept(file, await guessAmong(file, this.#nodes));
  }

  async #needSpaces(): Promise<boolean> {
    const { options, merges = false, notify } = this.reading;
    if (options.idSpaces !== undefined) return options.idSpaces;
    const clash = await this.#nodes.clash(merges);
    if (!clash) return false;
    const [first, second] = clash.map(({ files }) => files[0]?.evidence.outline.file);
    const space = clash[0].space ?? clash[1].space;
    notify(
      `${first} and ${second} have ids in common, so each file of nodes gets an id space, as in the _id "${space}:1".`,
    );
    return true;
  }

  async #endsOf(file: Evidence, { keys, isInferred = false, valueLabel }: Guess): Promise<EndSpace[]> {
    const given = this.#givenEnds.find((each) => isGivenFor(each, file));
    if (given) return given.spaces.map((name) => ({ space: this.#nodes.namedBy(name)?.space ?? name }));
    if (!file.outline.isPlain && !this.#areApart) return [];
    const ends = await endSpacesOf(
      file,
      keys,
      this.#nodes,
      this.#areApart || (isInferred && this.#nodes.all.length > 0),
    );
    return valueLabel ? [...ends.slice(0, 1), { space: valueLabel }] : ends;
  }

  async #openNodes(file: Evidence, { keys }: Guess): Promise<Source> {
    const { outline, space } = file;
    const source = await outline.open({ kind: "node", keys, label: this.#nodeLabel(file) });
    if (space === undefined || this.reading.options.idSpaces === false) return source;
    const fresh = this.#areApart ? [space] : undefined;
    const isFileName = outline.intent.label === undefined && file.roles._labels < 0;
    // JSON Lines may go on with edges between its nodes.
    return numbered(source, {
      node: { spaces: [space], fresh, idColumn: source.idColumn, isFileName },
      edge: { spaces: [space, space] },
    });
  }

  #openForeignKeys(file: Evidence, { keys: [id = 0] }: Guess): Source[] {
    const { options, notify } = this.reading;
    const keys = file.outline.isPlain ? foreignKeysOf(file, id, this.#nodes) : [];
    const listed = (options.foreignKeys ? keys : keys.filter(({ space }) => space !== file.space))
      .map(({ column, space }) => `"${file.nameOf(column)}" (${space ?? "default"})`)
      .join(", ");
    if (listed && options.foreignKeys) notify(`${file.outline.file}: edges are made of ${listed}.`);
    else if (listed) notify(`${file.outline.file}: --foreign-keys would make edges of ${listed}.`);
    return (options.foreignKeys ? keys : []).map((key) => {
      const numbering = { spaces: [file.space ?? null, key.space ?? null] };
      return edgesOfKey(
        file,
        { id, label: this.#nodeLabel(file) },
        key,
        options.idSpaces === false ? undefined : numbering,
      );
    });
  }

  async #openEdges(file: Evidence, guess: Guess, ends: readonly EndSpace[]): Promise<Source[]> {
    const spaces = ends.map(({ space }) => space);
    const { keys, isInferred, valueLabel } = guess;
    const source = await file.outline.open({ kind: "edge", keys, label: this.#edgeLabel(file, guess, spaces) });
    if (isInferred || this.#areApart) this.#explain(file, keys, spaces);
    if (this.reading.options.idSpaces === false && !valueLabel) return [source];
    const areAllFresh =
      this.#givenEnds.some((given) => isGivenFor(given, file)) ||
      (this.#nodes.all.length === 0 && (this.#areApart || (await this.#joinsTwoKinds(file, guess))));
    const isLoaded = (space: string): boolean => this.#nodes.all.some((set) => set.space === space);
    const fresh = ends.flatMap(({ space, isAbsent }) =>
      space && (isAbsent || areAllFresh) && !isLoaded(space) ? space : [],
    );
    const edges = numbered(source, { edge: { spaces: spaces.map((space) => space ?? null), fresh } });
    return valueLabel ? [await this.#openValues(file, valueLabel), edges] : [edges];
  }

  /** Whether ends with the same value must be two nodes, in a file that makes its own. */
  async #joinsTwoKinds(file: Evidence, { keys, isInferred }: Guess): Promise<boolean> {
    const [from = "", to = ""] = keys.map((column) => referentOf(file.nameOf(column)));
    if (!isInferred || !isPhrase(file, keys)) return false;
    return this.files.length > 1 || (!isSameNoun(from, to) && (await endsOverlap(file, keys)));
  }

  #nodeLabel({ outline, space, label }: Evidence): string | undefined {
    return this.#hasPhrases() && !outline.intent.label ? space : label;
  }

  /** `knows` for `person_knows_person.csv`, if its first word is indeed where the edges start. */
  #edgeLabel(file: Evidence, { isInferred }: Guess, [from]: readonly (string | undefined)[]): string | undefined {
    if (!isInferred || file.outline.intent.label) return file.label;
    const { ends, verb = "" } = phraseOfFile(file.outline.file);
    const isVerb = verb.length > 1 && from !== undefined && isSameNoun(ends[0] ?? "", from);
    return file.label && (isVerb ? verb : withoutPartNumber(file.label));
  }

  /** Whether the files are laid out as LDBC's are. */
  #hasPhrases(): boolean {
    return [...this.#guesses].some(([file, { keys, isInferred }]) => isInferred && isPhrase(file, keys));
  }

  #explain(file: Evidence, keys: readonly number[], spaces: readonly (string | undefined)[]): void {
    const [from, to] = keys.map((column, end) => {
      const isKnown = this.#nodes.all.some(({ space }) => space !== undefined && space === spaces[end]);
      return `"${file.nameOf(column)}"${isKnown ? ` (${spaces[end]})` : ""}`;
    });
    this.reading.notify(`${file.outline.file}: its rows are read as edges from ${from} to ${to}.`);
  }

  /** A node for each distinct value of the second column. */
  async #openValues({ outline }: Evidence, label: string): Promise<Source> {
    this.reading.notify(`${outline.file}: each value of "${outline.names[1]}" becomes a node with the label ${label}.`);
    const source = await outline.open({ kind: "node", keys: [1], label, omitted: [0] });
    const seen = this.#values.get(label) ?? new Set();
    this.#values.set(label, seen);
    const isNew = (hash: number): boolean => !seen.has(hash) && Boolean(seen.add(hash));
    return withBatches(source, (batch) => ({
      ...batch,
      rows: batch.rows.filter(({ keys }) => isNew(hashOfId(keys[0] ?? ""))),
      numbering: { spaces: [label], fresh: [label] },
    }));
  }
}

/** One message for all the files, so that one more run settles them. */
function refuseRivals(ends: ReadonlyMap<Evidence, readonly EndSpace[]>): void {
  const unclear = [...ends].filter(([, spaces]) => spaces.some(({ rivals }) => rivals));
  if (unclear.length === 0) return;
  const choices = unclear.map(([{ outline }, spaces]) => {
    const [from = [], to = []] = spaces.map(({ space = "default", rivals }) => rivals ?? [space]);
    const example = [from[0], spaces[1]?.isAbsent ? to[0] : to.at(-1)];
    const flag = `--ends ${shellWord(`${basename(outline.file)}=${example.join(",")}`)}`;
    return { finding: `${outline.file} may lead from ${from.join(" or ")} to ${to.join(" or ")}.`, flag };
  });
  const flags = choices.map(({ flag }) => flag);
  if (unclear.some(([, spaces]) => spaces.some(({ isAbsent }) => isAbsent))) flags.push("--create-nodes");
  const findings = choices.map(({ finding }) => finding).join(" ");
  throw new HopgateError(
    "INVALID_VALUE",
    `The ids do not tell which nodes are meant. ${findings} Say which, as in ${flags.join(" ")}.`,
  );
}

function numbered(source: Source, numberings: Partial<Record<ElementKind, Numbering>>): Source {
  return withBatches(source, (batch) => ({ ...batch, numbering: numberings[batch.kind] }));
}

function withBatches(source: Source, change: (batch: Batch) => Batch): Source {
  const { titles, isEdgeList, surveys, covers } = source;
  async function* batches(kind: ElementKind): AsyncGenerator<Batch> {
    for await (const batch of source.batches(kind)) yield change(batch);
  }
  return { titles, isEdgeList, surveys, covers, batches };
}
