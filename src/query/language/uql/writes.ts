import { variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { InsertMode, Update } from "../../../model/algebra/write.js";
import type { ElementKind } from "../../../model/values/element.js";
import { userVariable } from "../names.js";
import { errorAt, positionOf } from "../source.js";
import { schemaOf } from "./arguments.js";
import { argument, checkSignature, type Method, Methods, NO_ARGUMENT, ONE_ARGUMENT } from "./chain.js";
import { type ChainClause, limited, optionally, type Search } from "./clause.js";
import { choose, findElements } from "./elements.js";
import { expression } from "./expressions.js";
import { elementMethod, PICKING } from "./find.js";
import { nameOf } from "./syntax.js";

const INSERTING = { into: ONE_ARGUMENT, nodes: ONE_ARGUMENT, edges: ONE_ARGUMENT };

/** `insert().into().nodes()`, with or without `overwrite()`. */
export function insert(clause: ChainClause): void {
  const methods = new Methods(clause, { ...INSERTING, overwrite: NO_ARGUMENT });
  addInsert(clause, methods.has("overwrite") ? "overwrite" : "insert", methods);
}

export function upsert(clause: ChainClause): void {
  addInsert(clause, "upsert", new Methods(clause, INSERTING));
}

function addInsert(
  clause: ChainClause,
  mode: InsertMode,
  methods: Pick<Methods<keyof typeof INSERTING>, "require" | "exactlyOne">,
): void {
  const { head, scope, alias } = clause;
  checkSignature(head, NO_ARGUMENT);
  if (clause.optional) throw errorAt("SYNTAX_ERROR", `optional cannot stand before ${head.name}().`, head.syntax);
  const schema = argument(methods.require("into"));
  const { element, method } = elementMethod(methods);
  const records = expression(argument(method), { scope });
  const item = records.kind === "record" ? undefined : scope.hidden("properties");
  const inserted = {
    variable: alias ? scope.variableFor(nameOf(alias), alias) : scope.hidden(element),
    labels: [schemaOf(schema)],
    properties: item ? variable(item, records.at) : records,
    at: positionOf(schema),
  };
  addWrite(clause, element, inserted.variable, (input) => ({
    kind: "insert",
    input: item ? { kind: "unwind", input, list: records, variable: item } : input,
    mode,
    nodes: element === "node" ? [inserted] : [],
    edges: element === "edge" ? [inserted] : [],
    at: positionOf(head.syntax),
  }));
}

/** `update().nodes().set()`. */
export function update(clause: ChainClause): void {
  const methods = new Methods(clause, { ...PICKING, set: ONE_ARGUMENT });
  const { element, target, search } = targetOf(clause, elementMethod(methods), methods.get("limit"));
  const changes = expression(argument(methods.require("set")), { scope: clause.scope, element: variable(target) });
  const edits = editsOf(target, changes);
  const at = positionOf(clause.head.syntax);
  addWrite(clause, element, target, (input) => ({ kind: "update", input: search(input), edits, at }));
}

function editsOf(target: string, changes: Expression): Update["edits"] {
  if (changes.kind !== "record") return [{ target, edit: { kind: "mergeProperties", value: changes }, at: changes.at }];
  return changes.fields.map(({ name, value }) => ({
    target,
    edit: { kind: "setProperty", name, value },
    at: value.at,
  }));
}

/** `delete().nodes()`. A node's edges go with it after `detach()` or `force()`. */
export function remove(clause: ChainClause): void {
  const methods = new Methods(clause, { ...PICKING, detach: NO_ARGUMENT, nodetach: NO_ARGUMENT, force: NO_ARGUMENT });
  const { element, target, search } = targetOf(clause, elementMethod(methods), methods.get("limit"));
  const detach = methods.atMostOne("detach", "nodetach")?.name === "detach" || methods.has("force");
  const at = positionOf(clause.head.syntax);
  const targets = [variable(target, at)];
  addWrite(clause, element, target, (input) => ({ kind: "delete", input: search(input), targets, detach, at }));
}

function targetOf(
  clause: ChainClause,
  { element, method }: { element: ElementKind; method: Method },
  limit: Method | undefined,
): { element: ElementKind; target: string; search: Search } {
  checkSignature(clause.head, NO_ARGUMENT);
  const chosen = choose(method, element, clause.scope);
  const search = limited((input: Plan) => findElements(input, element, chosen), limit);
  return { element, target: chosen.variable, search: optionally(clause, search) };
}

/** The alias of a write may have the name of the one that it was given. */
function addWrite({ alias, scope, flow }: ChainClause, element: ElementKind, target: string, build: Search): void {
  if (alias) scope.bind(userVariable(nameOf(alias), alias), { variable: target, element });
  flow.add({ nature: "write", build });
}
