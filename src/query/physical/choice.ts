/** Whether a statement runs on the snapshot or on the store, by what it would cost the store. */
import type { Plan } from "../../model/algebra/plan.js";
import { operatorsOf } from "../../model/algebra/walk.js";
import type { GraphAccess } from "../../storage/snapshot/delta.js";
import { Layout } from "../../storage/snapshot/layout.js";
import { isHeld, partKey } from "../../storage/snapshot/parts.js";
import type { Snapshot } from "../../storage/snapshot/snapshot.js";
import type { Snapshots } from "../../storage/snapshot/snapshots.js";
import { Numbering } from "../../storage/snapshot/table.js";
import { CAN_COMPILE } from "../pipelines/pipelines.js";
import { sizeOf } from "../planner/statistics/statistics.js";
import type { PhysicalPlan, PlannedQuery } from "./planned-query.js";

/** Up to this many rows cost the store no more than proving that the snapshot is fresh would. */
const LEAST_WORK_TO_USE = 24;
/** Above this many, a statement has the parts that it needs loaded. */
const LEAST_WORK_TO_LOAD = 100;
/** A row costs the store about as much as loading this many values does. */
const VALUES_PER_ROW = 2;
/** So little is not worth waiting for anything. */
const LEAST_WORK_TO_WAIT = 20_000;

const SEARCHES: ReadonlySet<string> = new Set(["search", "searchChain", "reach", "spread"]);
const READS: ReadonlySet<string> = new Set(["scan", "lookup", "expand", "repeat", ...SEARCHES]);

export interface Choice {
  /** Every statement that only reads runs on the snapshot, and waits for it. */
  readonly isForced: boolean;
  readonly mayWait: boolean;
}

const workByPlan = new WeakMap<PhysicalPlan, number>();

/** How deep a search goes is hard to foresee, so it is always worth the snapshot. */
function workOf(onStore: PhysicalPlan): number {
  let work = workByPlan.get(onStore);
  if (work === undefined) {
    const { plan } = onStore.program;
    const operators = operatorsOf(plan);
    const isDeep = operators.some((step) =>
      step.kind === "repeat" ? step.max === undefined : SEARCHES.has(step.kind) && depthOf(step) > 1,
    );
    const estimated = CAN_COMPILE || isDeep ? onStore.estimator.of(plan).work : 0;
    work = operators.some(({ kind }) => READS.has(kind))
      ? Math.max(estimated, isDeep ? LEAST_WORK_TO_LOAD + 1 : 0)
      : -1;
    workByPlan.set(onStore, work);
  }
  return work;
}

function depthOf(step: Plan): number {
  if (step.kind === "reach") return step.legs.reduce((depth, { max = Infinity }) => depth + max, 0);
  if (step.kind === "spread") return step.depth;
  return step.kind === "search" ? (step.max ?? Infinity) : Infinity;
}

/** Undefined if the statement is to run on the store. A load may have begun for its later runs. */
export async function chooseSnapshot(
  query: PlannedQuery,
  onStore: PhysicalPlan,
  snapshots: Snapshots,
  access: GraphAccess,
  { isForced, mayWait }: Choice,
): Promise<Snapshot | undefined> {
  const work = workOf(onStore);
  if (work < 0 || !snapshots.enabled) return undefined;
  if (isForced) return snapshots.acquireLoaded(query.demand, access);
  if (work <= LEAST_WORK_TO_USE) return undefined;
  const held = snapshots.peek(access.graph.id);
  if (work <= LEAST_WORK_TO_LOAD && !(held && query.demand(held).every((part) => isHeld(held, part)))) return undefined;
  const isWorthWaiting =
    mayWait && work > LEAST_WORK_TO_WAIT && work * VALUES_PER_ROW > missingValues(query, onStore, held);
  return isWorthWaiting ? snapshots.acquireLoaded(query.demand, access) : snapshots.acquire(query.demand, access);
}

function missingValues(
  { demand }: PlannedQuery,
  { estimator }: PhysicalPlan,
  held = new Layout(new Numbering()),
): number {
  const missing = new Map(demand(held).flatMap((part) => (isHeld(held, part) ? [] : [[partKey(part), part] as const])));
  const sizes = [...missing.values()].map(({ kind, schemaId }) =>
    sizeOf(estimator.statistics.groups[kind].filter((group) => group.schemaId === schemaId)),
  );
  return sizes.reduce((sum, size) => sum + size, 0);
}
