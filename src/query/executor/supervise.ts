import type { Plan } from "../../model/algebra/plan.js";
import { locate } from "../../model/errors/error.js";
import type { Measurement } from "./execution.js";
import type { Operator } from "./operator.js";
import type { Batch } from "./row.js";

/** What every operator does around its own work: it can be cancelled and measured, and passes on no empty batch. */
export function supervised(plan: Plan, operator: Operator): Operator {
  const at = "at" in plan ? plan.at : undefined;
  return async function* (execution, seeds) {
    const { profile } = execution.environment;
    try {
      const batches = operator(execution, seeds);
      for await (const batch of profile ? measured(batches, measurementOf(plan, profile)) : batches) {
        await execution.checkpoint();
        if (batch.length > 0) yield batch;
      }
    } catch (error) {
      throw execution.signal.aborted ? error : locate(error, at);
    }
  };
}

function measurementOf(plan: Plan, profile: Map<Plan, Measurement>): Measurement {
  const measurement = profile.get(plan) ?? { rows: 0, milliseconds: 0 };
  profile.set(plan, measurement);
  return measurement;
}

async function* measured(batches: AsyncIterable<Batch>, measurement: Measurement): AsyncGenerator<Batch> {
  let resumed = performance.now();
  for await (const batch of batches) {
    measurement.milliseconds += performance.now() - resumed;
    measurement.rows += batch.length;
    yield batch;
    resumed = performance.now();
  }
  measurement.milliseconds += performance.now() - resumed;
}
