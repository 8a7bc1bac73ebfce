import { schemasOf } from "../../../model/catalog/lookup.js";
import { required } from "../../../model/errors/error.js";
import { ELEMENT_KINDS, type ElementKind, NO_PROPERTIES, type NodeRecord } from "../../../model/values/element.js";
import type { BulkEdge, BulkLoader, BulkNode } from "../../../storage/adapter/capabilities.js";
import type { GraphReader, GraphStore, Transaction } from "../../../storage/adapter/contract.js";
import type { Rights } from "../../access/rights.js";
import { BadRows } from "../bad-rows.js";
import type { Batch, Coverage, ImportSummary, Load, LoadSettings } from "../batch.js";
import { isSameNoun } from "../loose-name.js";
import { placed, placeIn } from "../place.js";
import { CoreLoader, type Fault, needsNoCheck } from "./core-loader.js";
import { describe, foreignLabelOf } from "./faults.js";
import { RowFitter } from "./fit-rows.js";
import { formulasOfLoad } from "./formulas.js";
import type { Group, GrowingGraph } from "./growing-graph.js";
import { spacesIn, withIdSpace, withPrefixes } from "./id-spaces.js";
import { coverageOf, deleteLeftovers, findLeftovers, withCoverage } from "./leftovers.js";
import { MadeIds } from "./made-ids.js";
import { Tally } from "./tally.js";

/** What the parts of one load share. */
export interface LoadContext {
  readonly transaction: Transaction;
  readonly graph: GrowingGraph;
  readonly rights: Rights;
  readonly signal: AbortSignal;
  notify(message: string): void;
}

/** Takes batches to the loader that suits the graph, and deals with the rows that it leaves out. */
export class Loading {
  readonly #tally: Tally;
  readonly #badRows: BadRows;
  readonly #madeIds: MadeIds;
  /** Those of the settings, and the labels of the rows that they leave open. */
  readonly #covers: Coverage[];
  readonly #swept = new Set<ElementKind>();
  readonly #leftovers = { nodes: 0, edges: 0 };

  private constructor(
    private readonly context: LoadContext,
    private readonly settings: LoadSettings,
    private readonly loader: BulkLoader | CoreLoader,
    private readonly wasEmpty: boolean,
    tally: Tally,
    { onBadRow }: Load,
  ) {
    this.#tally = tally;
    this.#madeIds = new MadeIds(context.notify);
    this.#badRows = new BadRows(settings.setAside ? onBadRow : undefined);
    this.#covers = [...(settings.covers ?? [])];
  }

  static async start(context: LoadContext, source: Load): Promise<Loading> {
    const { transaction, graph, rights, signal } = context;
    const { mode, setAside, origin } = source.settings;
    const store = (): GraphStore => transaction.graph(graph.definition);
    const view = () => rights.viewOf(graph.definition);
    const wasEmpty = graph.isNew || (await hasNoNodes(store(), signal));
    const tally = new Tally();
    const formulas = await formulasOfLoad(graph.definition, rights, source.settings);
    const loader =
      transaction.bulkLoad && needsNoCheck(graph, mode)
        ? await transaction.bulkLoad(graph.definition.id, signal)
        : new CoreLoader({ store, view, mode, goesOn: setAside, tally, signal, formulas });
    const loading = new Loading(context, source.settings, loader, wasEmpty, tally, source);
    // An insert writes nothing that is there, so all of that is left over.
    if (mode === "insert" && origin !== undefined) for (const kind of ELEMENT_KINDS) await loading.#sweep(kind);
    return loading;
  }

  get summary(): ImportSummary {
    const { nodes, edges } = this.#leftovers;
    const deleted = this.settings.mode === "sync" && nodes + edges > 0 ? { deleted: { nodes, edges } } : {};
    return { ...this.#tally.summary(this.#badRows.count), ...deleted };
  }

  async add(given: Batch): Promise<void> {
    const { graph } = this.context;
    // Nodes go first, so that no edge is attached to one that is about to go.
    if (given.kind === "edge") await this.#sweep("node");
    const batch = withPrefixes(given, await this.#spacesOf(given));
    for (const group of await graph.accommodate(batch, this.#badRows)) await this.#addGroup(group);
    await this.#badRows.flush();
  }

  /** Deals with what the source no longer has. */
  async reconcile(): Promise<void> {
    const { graph, notify } = this.context;
    const { mode, origin, covers = [] } = this.settings;
    for (const kind of ELEMENT_KINDS) await this.#sweep(kind);
    if (origin === undefined) return;
    await graph.edit((now) =>
      withCoverage(now, origin, mode === "sync" ? covers : [...coverageOf(now, origin), ...covers]),
    );
    const { nodes, edges } = this.#leftovers;
    const advice = "--mode sync makes the graph match the database.";
    if (mode !== "sync" && nodes + edges > 0) {
      notify(
        `--mode ${mode} keeps what the tables no longer have: ${nodes} of the nodes, and ${edges} of the edges. ${advice}`,
      );
    } else if (mode === "upsert" && this.summary.updated) {
      notify(`--mode upsert keeps the old value of a column that has become NULL. ${advice}`);
    }
  }

  async finish(): Promise<void> {
    await this.loader.finish();
    await this.context.graph.finish();
  }

  get #store(): GraphStore {
    return this.context.transaction.graph(this.context.graph.definition);
  }

  get #createsNodes(): boolean {
    return this.settings.createNodes === "ifEmpty" ? this.wasEmpty : this.settings.createNodes === "always";
  }

  /** A sync deletes the leftovers of a kind. The other modes count those of a database, in order to warn of them. */
  async #sweep(kind: ElementKind): Promise<void> {
    const { graph, signal } = this.context;
    const { mode, origin } = this.settings;
    if (this.wasEmpty || this.#swept.has(kind) || (mode !== "sync" && origin === undefined)) return;
    this.#swept.add(kind);
    const covers = [...this.#covers, ...coverageOf(graph.definition, origin)];
    const uuids = await findLeftovers(this.#store, kind, covers, this.#tally.written[kind], signal);
    if (mode === "sync") await deleteLeftovers(this.#store, kind, uuids, this.#leftovers, signal);
    else this.#leftovers[`${kind}s`] += uuids.length;
  }

  async #spacesOf(batch: Batch): Promise<(string | undefined)[]> {
    const { graph, notify } = this.context;
    const { kind, file, numbering } = batch;
    if (!numbering) return [];
    const known = spacesIn(graph.definition, batch);
    const mayStart = (space: string): boolean =>
      kind === "node" ||
      // Nodes that were there before have no prefix.
      this.wasEmpty ||
      (this.#createsNodes && !schemasOf(graph.definition, "node").some(({ name }) => isSameNoun(name, space)));
    const fresh = numbering.fresh?.filter((space) => !known[numbering.spaces.indexOf(space)] && mayStart(space));
    await graph.edit((now) => (fresh ?? []).reduce(withIdSpace, now));
    if (kind === "node" && known[0] !== undefined && !fresh) {
      notify(`${file}: the graph has an id space for these nodes, so their _ids start with "${known[0]}:".`);
    }
    return spacesIn(graph.definition, batch);
  }

  async #addGroup(group: Group): Promise<void> {
    const { graph, rights } = this.context;
    const { batch, targets } = group;
    const labels = this.#labelsOf(group);
    const view = rights.viewOf(graph.definition);
    for (const { name } of targets) view?.require("write", batch.kind, labels, name);
    if (this.settings.mode === "sync") this.#cover(batch.kind, labels);

    const refusedBefore = this.#badRows.count;
    const fitter = new RowFitter(group, this.#badRows);
    const faults =
      batch.kind === "node" ? await this.#addNodes(group, fitter.nodes()) : await this.#addEdges(group, fitter.edges());
    if (faults.length > 0) await this.#refuse(group, faults);
    const rows = group.rows.length - (this.#badRows.count - refusedBefore);
    this.#tally.add(batch.kind, labels, rows, targets, this.settings.mode !== "insert");
  }

  #labelsOf({ schema, labels }: Pick<Group, "schema" | "labels">): readonly string[] {
    return this.context.graph.definition.open ? labels : [schema.name];
  }

  #cover(kind: ElementKind, labels: readonly string[]): void {
    for (const label of labels.length > 0 ? labels : [undefined]) {
      if (!this.#covers.some((each) => each.kind === kind && each.label === label)) this.#covers.push({ kind, label });
    }
  }

  /** The name of a file is too weak a reason to turn a node of another label into one of its rows. */
  async #addNodes(group: Group, nodes: readonly BulkNode[]): Promise<readonly Fault[]> {
    const { schema, batch } = group;
    if (this.settings.mode === "insert" || !batch.numbering?.isFileName) return this.loader.addNodes(schema, nodes);
    const holders = await this.#nodesWith(nodes.map(({ id }) => id));
    const isForeign = ({ id }: BulkNode): boolean => {
      const holder = holders.get(id);
      return holder !== undefined && foreignLabelOf(holder, this.context.graph.definition, group) !== undefined;
    };
    const refused = nodes.filter(isForeign).map(({ row, id }): Fault => ({ row, problem: "duplicateId", id }));
    return [
      ...refused,
      ...(await this.loader.addNodes(
        schema,
        nodes.filter((node) => !isForeign(node)),
      )),
    ];
  }

  async #addEdges({ schema, batch }: Group, edges: readonly BulkEdge[]): Promise<readonly Fault[]> {
    const faults = await this.loader.addEdges(schema, edges);
    if (!this.#createsNodes || faults.length === 0) return faults;
    const looseRows = new Set(faults.flatMap((fault) => ("problem" in fault ? fault.row : [])));
    const loose = edges.filter(({ row }) => looseRows.has(row));
    for (const { from, to } of loose) for (const id of [from, to]) this.#madeIds.add(batch.file, id);
    const [fromSpace, toSpace] = spacesIn(this.context.graph.definition, batch);
    await this.#addBareNodes(new Set(loose.map(({ from }) => from)), fromSpace);
    await this.#addBareNodes(new Set(loose.map(({ to }) => to)), toSpace);
    return [...faults.filter((fault) => "error" in fault), ...(await this.loader.addEdges(schema, loose))];
  }

  /** Those that exist come back as duplicates, and stay as they are. An id space is a label too. */
  async #addBareNodes(ids: ReadonlySet<string>, space: string | undefined): Promise<void> {
    const place = await this.context.graph.placeForNodes(space);
    const properties = new Map();
    const nodes = [...ids].map((id, row) => ({ row, id, labels: place.labels, properties }));
    const existing = await this.loader.addNodes(place.schema, nodes, "insert");
    this.#tally.add("node", this.#labelsOf(place), nodes.length - existing.length, [], false);
  }

  async #refuse(group: Group, faults: readonly Fault[]): Promise<void> {
    const { batch, rows } = group;
    const graph = this.context.graph.definition;
    const taken = faults.flatMap((fault) => ("problem" in fault && fault.problem === "duplicateId" ? fault.id : []));
    const holders = await this.#nodesWith(taken);
    const counts = new Map<string | undefined, number>();
    for (const { keys } of rows) counts.set(keys[0], (counts.get(keys[0]) ?? 0) + 1);
    for (const [id, holder] of holders) {
      const isOfThisImport = this.wasEmpty || (counts.get(id) ?? 0) > 1;
      if (isOfThisImport && foreignLabelOf(holder, graph, group) === undefined) holders.delete(id);
    }
    const circumstances = { graph, group, holders, hasOrigin: this.settings.origin !== undefined };
    for (const fault of faults.toSorted((a, b) => a.row - b.row)) {
      const row = required(rows[fault.row], "row at fault");
      const { error, column } = describe(fault, circumstances);
      this.#badRows.refuseRow(placed(error, placeIn(batch, row.line, column)), batch, row);
    }
  }

  async #nodesWith(ids: readonly string[]): Promise<Map<string, NodeRecord>> {
    const nodes =
      ids.length > 0 ? await this.#store.fetchByIds([...new Set(ids)], NO_PROPERTIES, this.context.signal) : [];
    return new Map(nodes.map((node) => [node.id, node]));
  }
}

async function hasNoNodes(reader: GraphReader, signal: AbortSignal): Promise<boolean> {
  for (const { id } of schemasOf(reader.definition, "node")) {
    for await (const nodes of reader.scan("node", id, NO_PROPERTIES, signal)) if (nodes.length > 0) return false;
  }
  return true;
}
