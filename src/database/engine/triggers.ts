import type { Query } from "../../model/algebra/statement.js";
import { operatorsOf } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Trigger } from "../../model/definitions/triggers.js";
import { HopgateError } from "../../model/errors/error.js";
import { isRecord, type RecordValue, type Value } from "../../model/values/value.js";
import { errorInBodyOf } from "../../query/routines/body.js";
import { queryOnElements, SUBJECTS, triggerQuery } from "../../query/routines/trigger-query.js";
import type { TriggerRunner } from "../../storage/writes/triggers.js";
import type { GraphView } from "../access/graph-view.js";
import { checkNamedProperties } from "../access/queries/named-properties.js";
import type { Rights } from "../access/rights.js";

/** What a trigger writes fires triggers too, down to this depth. */
const MAX_DEPTH = 16;

/** One run of a trigger's query. */
export interface Firing {
  readonly parameters: ReadonlyMap<string, Value>;
  /** How many triggers lie between it and the user's statement, itself included. */
  readonly depth: number;
  /** The rights of the query that fired it. */
  readonly actor?: Rights;
}

type Fire = (query: Query, firing: Firing) => Promise<Value[][]>;

interface Prepared {
  readonly query: Query;
  readonly readsGraph: boolean;
  onElements?: Query;
}

const prepared = new WeakMap<GraphDefinition, Map<Trigger, Prepared>>();

function prepare(trigger: Trigger, graph: GraphDefinition): Prepared {
  const ofGraph = prepared.get(graph) ?? new Map<Trigger, Prepared>();
  const known = ofGraph.get(trigger);
  if (known) return known;
  const query = triggerQuery(trigger, graph);
  const readsGraph = operatorsOf(query.plan).some(({ kind }) => kind === "match" || kind === "callAlgorithm");
  const made = { query, readsGraph };
  prepared.set(graph, ofGraph.set(trigger, made));
  return made;
}

/** A body that is given the record of a stored element may no more name its denied properties than a query may. */
function checkRights(trigger: Trigger, graph: GraphDefinition, view: GraphView): void {
  if (trigger.event !== "delete" && (trigger.event !== "set" || trigger.timing === "after")) return;
  const known = prepare(trigger, graph);
  known.onElements ??= queryOnElements(trigger, graph);
  checkNamedProperties(known.onElements, view);
}

/** For the writes of a query at `depth`, which is 0 for the user's own. `view` is that of a user with property rules. */
export function triggerRunner(
  graph: GraphDefinition,
  view: GraphView | undefined,
  depth: number,
  fire: Fire,
): TriggerRunner {
  const run = async (trigger: Trigger, subjects: readonly Value[]): Promise<Value[][]> => {
    if (depth === MAX_DEPTH) {
      const message = `Triggers fired each other ${MAX_DEPTH} deep, ending with "${trigger.name}". They may form a loop.`;
      throw new HopgateError("LIMIT_EXCEEDED", message);
    }
    const { query } = prepare(trigger, graph);
    try {
      if (view?.hidesValues) checkRights(trigger, graph, view);
      return await fire(query, { parameters: new Map([[SUBJECTS, subjects]]), depth: depth + 1 });
    } catch (error) {
      throw errorInBodyOf(`the trigger "${trigger.name}"`, error);
    }
  };
  return {
    readsGraph: (trigger) => prepare(trigger, graph).readsGraph,
    mask: (kind, record) => view?.mask(kind, record) ?? record,
    async revise(trigger, entities) {
      const revised = new Array<RecordValue | null>(entities.length).fill(null);
      for (const [position, record = null] of await run(trigger, entities)) {
        if (record !== null && !isRecord(record)) {
          throw new HopgateError("TYPE_ERROR", `The trigger "${trigger.name}" must leave its element a record.`);
        }
        revised[Number(position)] = record;
      }
      return revised;
    },
    react: async (trigger, subjects) => void (await run(trigger, subjects)),
  };
}
