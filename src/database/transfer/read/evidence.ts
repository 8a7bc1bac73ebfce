import { isSameNoun, looseName } from "../loose-name.js";
import { isNullWord } from "../spelling.js";
import { mentions, referentOf, withoutPartNumber } from "./column-names.js";
import { IdSample } from "./id-sample.js";
import type { Outline } from "./outline.js";
import { findRoles, isBareId, labelOfFile, type Roles } from "./roles.js";
import type { ReadOptions } from "./source.js";

/** A few ends may dangle, which the load then reports. */
const MOST = 0.9;

/** What one file shows about its columns. Its values are read only when they are asked for. */
export class Evidence {
  /** By the names alone. */
  readonly roles: Roles;
  readonly label: string | undefined;
  /** The id space that its nodes would have. */
  readonly space: string | undefined;
  readonly #samples = new Map<number, IdSample>();

  constructor(
    readonly outline: Outline,
    private readonly options: ReadOptions,
  ) {
    const { file, names, intent, isPlain } = outline;
    this.roles = findRoles(names, file, options, intent.kind);
    this.label = intent.label ?? (isPlain ? labelOfFile(file) : undefined);
    this.space = isPlain && this.label ? withoutPartNumber(this.label) : undefined;
  }

  nameOf(column: number): string {
    return this.outline.names[column] ?? "";
  }

  /** The columns that are named like `person_id`. */
  get references(): number[] {
    return this.outline.names.flatMap((name, column) => (referentOf(name) === undefined ? [] : column));
  }

  /** Of the first rows, without the empty ones. */
  firstValues(column: number): string[] {
    return this.outline.head.map((fields) => fields[column] ?? "").filter((text) => !this.isMissing(text));
  }

  /** Reads the file once, for the columns that are not known yet. */
  async samples(columns: readonly number[]): Promise<IdSample[]> {
    const fresh = columns.filter((column) => !this.#samples.has(column));
    const filling = fresh.map((column) => ({ column, sample: new IdSample() }));
    for await (const rows of fresh.length > 0 ? this.outline.rows() : []) {
      for (const { column, sample } of filling) {
        for (const { fields } of rows) {
          const text = fields[column] ?? "";
          if (this.isMissing(text)) sample.hasGaps = true;
          else sample.add(text);
        }
      }
    }
    for (const { column, sample } of filling) this.#samples.set(column, sample);
    return columns.map((column) => this.#samples.get(column) as IdSample);
  }

  async sample(column: number): Promise<IdSample> {
    return (await this.samples([column]))[0] as IdSample;
  }

  isMissing(text: string): boolean {
    return text === "" || isNullWord(text) || this.options.null?.includes(text) === true;
  }
}

/** The files of nodes that share a label, and so number their rows together. */
export interface NodeSet {
  readonly space: string | undefined;
  readonly files: { readonly evidence: Evidence; readonly id: number }[];
}

/** The nodes of an import, as far as they are known. */
export class NodeSets {
  readonly all: NodeSet[] = [];

  add(evidence: Evidence, id: number): void {
    const set = this.all.find(({ space }) => space === evidence.space);
    if (set) set.files.push({ evidence, id });
    else this.all.push({ space: evidence.space, files: [{ evidence, id }] });
  }

  /** The set that a column or a word names: by its label, by its own identifying column, or by a part of the name. */
  namedBy(name: string): NodeSet | undefined {
    const isOwnId = ({ evidence, id }: NodeSet["files"][number]): boolean =>
      !isBareId(name) && looseName(evidence.nameOf(id)) === looseName(name);
    const tests: ((set: NodeSet) => boolean)[] = [
      ({ space }) => space !== undefined && isSameNoun(referentOf(name) ?? name, space),
      ({ files }) => files.some(isOwnId),
      ({ space }) => space !== undefined && mentions(name, space),
    ];
    return tests.map((test) => this.all.filter(test)).find((sets) => sets.length === 1)?.[0];
  }

  /** Those that have the most of these values, if that is nearly all. */
  async holding(values: IdSample): Promise<NodeSet[]> {
    const shares: number[] = [];
    for (const set of this.all) shares.push(values.shareIn(await idsOf(set)));
    return this.all.filter((_, index) => shares[index] === Math.max(MOST, ...shares));
  }

  /** Whether nearly all of these values identify nodes, of whichever sets. */
  async hold(values: IdSample): Promise<boolean> {
    const ids: IdSample[] = [];
    for (const set of this.all) ids.push(...(await idsOf(set)));
    return values.shareIn(ids) >= MOST;
  }

  /** Two sets that have an identifier in common. If `merges`, rows with labels of their own may mean the same nodes. */
  async clash(merges: boolean): Promise<readonly [NodeSet, NodeSet] | undefined> {
    const hasOwnLabels = ({ evidence }: NodeSet["files"][number]): boolean =>
      !evidence.outline.isPlain || evidence.roles._labels >= 0;
    const sets = this.all.filter(({ files }) => !merges || !files.some(hasOwnLabels));
    for (const [index, set] of sets.entries()) {
      for (const earlier of sets.slice(0, index)) {
        const theirs = await idsOf(earlier);
        if ((await idsOf(set)).some((ids) => ids.shareIn(theirs) > 0)) return [earlier, set];
      }
    }
    return undefined;
  }
}

async function idsOf({ files }: NodeSet): Promise<IdSample[]> {
  const samples: IdSample[] = [];
  for (const { evidence, id } of files) samples.push(await evidence.sample(id));
  return samples;
}
