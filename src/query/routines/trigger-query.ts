import {
  call,
  everyElement,
  extended,
  HIDDEN_PREFIX,
  literal,
  operation,
  property,
  returning,
  SESSION_USER,
  START,
  variable,
} from "../../model/algebra/build.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { PathPattern } from "../../model/algebra/pattern.js";
import type { Plan } from "../../model/algebra/plan.js";
import type { Query } from "../../model/algebra/statement.js";
import { partsWithin } from "../../model/algebra/variables.js";
import { isWrite, operatorsOf, rewriteOperators } from "../../model/algebra/walk.js";
import type { Update } from "../../model/algebra/write.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { type Trigger, targetName } from "../../model/definitions/triggers.js";
import { HopgateError, type Position } from "../../model/errors/error.js";
import { parseTriggerBody } from "../language/gql/parse.js";
import { bind } from "../planner/bind/plan.js";
import { inBodyOf } from "./body.js";
import { inlineCalls } from "./inline.js";

/** The one parameter of a trigger's query: a list of records, or of `_uuid`s after a write that leaves its elements. */
export const SUBJECTS = "subjects";
const POSITION = `${HIDDEN_PREFIX}position`;
const REVISED = `${HIDDEN_PREFIX}revised`;
const UUID = `${HIDDEN_PREFIX}uuid`;

const refuse = (message: string, at?: Position): HopgateError => new HopgateError("INVALID_STATEMENT", message, at);

/**
 * The query that fires a trigger for a batch. Before a write it returns each subject's position and its record as the
 * body left it, or null where the body gave no row.
 */
export function triggerQuery(trigger: Trigger, graph: GraphDefinition): Query {
  return inBodyOf(`the trigger "${trigger.name}"`, () => {
    const { plan: written, returns, entity } = parseTriggerBody(trigger.body);
    if (returns) throw refuse("A trigger cannot end in RETURN.");
    const parameter = partsWithin(written).find((part) => part.kind === "parameter" && part.name !== SESSION_USER);
    if (parameter) throw refuse(`A trigger has no parameters. Its element is ${entity}, without "$".`, parameter.at);

    const body = inlineCalls({ kind: "query", plan: written, mode: "run" }, graph);
    const plan =
      trigger.timing === "before" ? revising(body.plan, entity) : reacting(body.plan, entity, trigger, graph);
    bind(plan, graph);
    return { ...body, plan, graph: graph.name, result: trigger.timing === "before" ? {} : undefined };
  });
}

/** The body as a query on every element that the trigger could fire for, which shows whose properties it names. */
export function queryOnElements(trigger: Trigger, graph: GraphDefinition): Query {
  const { plan, entity } = parseTriggerBody(trigger.body);
  const query = inlineCalls({ kind: "query", plan, mode: "run" }, graph);
  const paths = [everyElement(trigger.element, entity, targetName(graph, trigger))];
  const input: Plan = { kind: "match", input: START, paths, differentEdges: true };
  return { ...query, plan: { kind: "apply", input, mode: "effect", body: query.plan, imports: [entity] } };
}

function subjectsAs(name: string): Plan {
  const list: Expression = { kind: "parameter", name: SUBJECTS };
  return { kind: "unwind", input: START, list, variable: name, position: { variable: POSITION, first: 0 } };
}

function revising(written: Plan, entity: string): Plan {
  const steps = rewriteOperators(written, (step) => (step.kind === "update" ? asAssignment(step, entity) : step));
  const write = operatorsOf(steps).find(isWrite);
  if (write) {
    const message = `A BEFORE trigger can only set properties of ${entity}. Use an AFTER trigger for other writes.`;
    throw refuse(message, "at" in write ? write.at : undefined);
  }
  const first: Plan = { kind: "slice", input: steps, limit: literal(1n) };
  const body = returning(first, [{ variable: REVISED, value: variable(entity) }]);
  const rows: Plan = { kind: "apply", input: subjectsAs(entity), mode: "optional", body, imports: [entity] };
  return returning(
    rows,
    [POSITION, REVISED].map((name) => ({ variable: name, value: variable(name) })),
  );
}

/** Before the write the element is a record, so `SET entity.p = …` means the same as `LET entity.p = …`. */
function asAssignment(update: Update, entity: string): Plan {
  let value = variable(entity);
  for (const { target, edit, at } of update.edits) {
    if (target !== entity || edit.kind !== "setProperty") return update;
    value = call("record_set", [value, literal(edit.name), edit.value], at);
  }
  return extended(update.input, [{ variable: entity, value }]);
}

function reacting(body: Plan, entity: string, trigger: Trigger, graph: GraphDefinition): Plan {
  for (const step of operatorsOf(body)) {
    const edits = step.kind === "update" && step.edits.some(({ target }) => target === entity);
    const assigns = step.kind === "extend" && step.bindings.some((binding) => binding.variable === entity);
    if (edits || assigns) throw refuse(`An AFTER trigger cannot change ${entity}. Use a BEFORE trigger.`, step.at);
  }
  const input: Plan =
    trigger.event === "delete"
      ? subjectsAs(entity)
      : {
          kind: "match",
          input: subjectsAs(UUID),
          paths: [unrestricted(everyElement(trigger.element, entity, targetName(graph, trigger)))],
          differentEdges: true,
          where: operation("equal", [property(variable(entity), "_uuid"), variable(UUID)]),
        };
  if (!onlyAdds(body)) return { kind: "apply", input, mode: "effect", body, imports: [entity] };
  return rewriteOperators(body, (step) => (step.kind === "start" ? input : step));
}

/** A trigger fires for what its user has written, even if their row rules do not let them read it. */
function unrestricted(path: PathPattern): PathPattern {
  const [only] = path.elements;
  const end = (name: string) => ({ kind: "node", variable: `${HIDDEN_PREFIX}${name}`, unrestricted: true }) as const;
  if (only?.kind === "node") return { ...path, elements: [{ ...only, unrestricted: true }] };
  return only?.kind === "edge"
    ? { ...path, elements: [end("from"), { ...only, unrestricted: true }, end("to")] }
    : path;
}

/** Such a body, as of an audit trail, cannot see what it wrote for another element, so it can run for all at once. */
function onlyAdds(body: Plan): boolean {
  const operators = operatorsOf(body);
  const isPlain = operators.every(({ kind }) => ["start", "extend", "filter", "unwind", "insert"].includes(kind));
  const overwrites = operators.some((step) => step.kind === "insert" && step.mode !== "insert");
  return isPlain && !overwrites && partsWithin(body).every(({ kind }) => kind !== "subquery");
}
