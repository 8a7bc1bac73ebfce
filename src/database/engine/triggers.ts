import type { Query } from "../../model/algebra/statement.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Trigger } from "../../model/definitions/triggers.js";
import { HopgateError } from "../../model/errors/error.js";
import { isRecord, type RecordValue, type Value } from "../../model/values/value.js";
import { errorInBodyOf } from "../../query/routines/body.js";
import { SUBJECTS, triggerQuery } from "../../query/routines/trigger-query.js";
import type { TriggerRunner } from "../../storage/writes/triggers.js";

/** What a trigger writes fires triggers too, down to this depth. */
const MAX_DEPTH = 16;

/** One run of a trigger's query. */
export interface Firing {
  readonly parameters: ReadonlyMap<string, Value>;
  /** How many triggers lie between it and the user's statement, itself included. */
  readonly depth: number;
}

type Fire = (query: Query, firing: Firing) => Promise<Value[][]>;

const queries = new WeakMap<GraphDefinition, Map<Trigger, Query>>();

function queryOf(trigger: Trigger, graph: GraphDefinition): Query {
  const ofGraph = queries.get(graph) ?? new Map<Trigger, Query>();
  const query = ofGraph.get(trigger) ?? triggerQuery(trigger, graph);
  queries.set(graph, ofGraph.set(trigger, query));
  return query;
}

/** For the writes of a query at `depth`, which is 0 for the user's own. */
export function triggerRunner(graph: GraphDefinition, depth: number, fire: Fire): TriggerRunner {
  const run = async (trigger: Trigger, subjects: readonly Value[]): Promise<Value[][]> => {
    if (depth === MAX_DEPTH) {
      const message = `Triggers fired each other ${MAX_DEPTH} deep, ending with "${trigger.name}". They may form a loop.`;
      throw new HopgateError("LIMIT_EXCEEDED", message);
    }
    try {
      return await fire(queryOf(trigger, graph), { parameters: new Map([[SUBJECTS, subjects]]), depth: depth + 1 });
    } catch (error) {
      throw errorInBodyOf(`the trigger "${trigger.name}"`, error);
    }
  };
  return {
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
