/** What a query reads: the store, the snapshot of it, or a projection, each as its user may see it. */
import type { Direction } from "../../model/algebra/pattern.js";
import type { Query } from "../../model/algebra/statement.js";
import { HopgateError } from "../../model/errors/error.js";
import type { Environment } from "../../query/executor/execution.js";
import { chooseSnapshot } from "../../query/physical/choice.js";
import type { PhysicalPlan, PlannedQuery, Planning, Store } from "../../query/physical/planned-query.js";
import type { GraphAccess } from "../../storage/snapshot/delta.js";
import { SnapshotReader } from "../../storage/snapshot/reader.js";
import type { Snapshot } from "../../storage/snapshot/snapshot.js";
import type { GraphView } from "../access/graph-view.js";
import { maskedPushdown } from "../access/queries/masked-pushdown.js";
import { MaskedReader } from "../access/queries/masked-reader.js";
import { checkNamedProperties } from "../access/queries/named-properties.js";
import { projectionNamed } from "../projections/stored-projection.js";
import { changesData } from "./script.js";
import type { Session } from "./session.js";

export interface Source extends Store {
  /** Of a projection, which has no store behind it. */
  readonly projected?: Snapshot;
  /** The way in which its edges may be followed, if not both. */
  readonly direction?: Direction;
  readonly view?: GraphView;
}

export async function sourceOf(query: Query, access: GraphAccess, { services }: Session): Promise<Source> {
  const { adapter, analytics } = services;
  if (query.projection === undefined) {
    const pushdown = adapter.pushdown?.bind(adapter);
    return {
      reader: access.transaction.graph(access.graph),
      pushdown,
      usesIndexes: Boolean(pushdown && adapter.buildIndex),
    };
  }
  if (changesData(query)) throw new HopgateError("READ_ONLY", "A projection cannot be written to.", query.at);
  const { snapshot, direction } = await analytics.projections.named(
    projectionNamed(access.graph, query.projection),
    access,
  );
  return { reader: new SnapshotReader(snapshot), projected: snapshot, usesIndexes: false, direction };
}

/** Plans are cached by the definition that they read, and each view has its own, so none passes between users. */
export function restrict(source: Source, query: Query, graphView: GraphView): Source {
  const view = graphView.over(source.reader.definition);
  checkNamedProperties(query, view);
  const pushdown = source.pushdown && maskedPushdown(source.pushdown, view);
  return { ...source, reader: new MaskedReader(source.reader, view), pushdown, view };
}

/** The cheaper of a query's plans, and what it then reads. */
export async function choosePlan(
  planned: PlannedQuery,
  { mode }: Query,
  source: Source,
  access: GraphAccess,
  { services, signal, budget }: Session,
): Promise<PhysicalPlan & Pick<Environment, "reader" | "snapshot" | "store">> {
  const { reader, pushdown, projected, view } = source;
  const planning: Planning = {
    signal,
    async checkpoint() {
      await budget.pace.pause();
      signal.throwIfAborted();
    },
  };
  let whole = projected;
  if (!whole) {
    const onStore = await planned.onStore(source, planning);
    const choice = { isForced: services.forcesSnapshot, mayWait: mode !== "explain" };
    whole = access.written ? undefined : await chooseSnapshot(planned, onStore, services.cache, access, choice);
    if (!whole) return { ...onStore, reader };
  }
  const snapshot = view
    ? whole.narrowed({
        definition: view.definition,
        showsProperty: ({ kind, labels }, name) => view.allows("read", kind, labels, name),
      })
    : whole;
  const store = projected ? undefined : reader;
  return {
    ...(await planned.onSnapshot(snapshot, pushdown, planning)),
    snapshot,
    store,
    reader: new SnapshotReader(snapshot, store),
  };
}
