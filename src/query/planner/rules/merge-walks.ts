import type { Plan } from "../../../model/algebra/plan.js";
import { outputsOf, usedBy, variableUses } from "../../../model/algebra/variables.js";
import { operatorsOf, pipelineOf } from "../../../model/algebra/walk.js";
import { isUsedBeyond, rewriteWhereDistinct } from "../duplicates.js";
import { SHORT_WALK } from "../patterns/traverse.js";

/** Where only distinct rows matter, lets the rows of a long run of hops that have met at a node go on as one. */
export function mergeWalks(plan: Plan): Plan {
  const uses = variableUses(plan);
  const added = new Set<Plan>();
  return rewriteWhereDistinct(plan, (step) => {
    if (step.kind !== "expand" || step.input.kind === "distinct") return step;
    const { input } = step;
    const outputs = outputsOf(input);
    const steps = pipelineOf(input);
    const passed = steps.flatMap((below) => (below.kind === "expand" ? below.hop.node : []));
    if (passed.filter((name) => outputs.includes(name)).length < SHORT_WALK) return step;

    const usesBelow = operatorsOf(input).flatMap((below) => (added.has(below) ? [] : usedBy(below)));
    const variables = outputs.filter((name) => isUsedBeyond(name, usesBelow, uses));
    const nodes = [...passed, ...steps.flatMap(startNodeOf)];
    // Rows that differ in an edge, as those of one trail do, hardly ever meet. Other values can be equal and not alike.
    if (!variables.includes(step.from) || variables.some((name) => !nodes.includes(name))) return step;
    if (passed.every((name) => variables.includes(name))) return step;
    const merged: Plan = { kind: "distinct", input, variables };
    added.add(merged);
    return { ...step, input: merged };
  });
}

function startNodeOf(step: Plan): string[] {
  return (step.kind === "scan" || step.kind === "lookup") && step.element === "node" ? [step.variable] : [];
}
