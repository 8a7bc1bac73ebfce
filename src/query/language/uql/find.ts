import type { ElementKind } from "../../../model/values/element.js";
import { checkSignature, type Method, Methods, NO_ARGUMENT, ONE_ARGUMENT, OPTIONAL_ARGUMENT } from "./chain.js";
import { addSearch, type ChainClause, limited } from "./clause.js";
import { choose, findElements } from "./elements.js";

/** The methods with which `find()`, `update()` and `delete()` pick their elements. */
export const PICKING = { nodes: OPTIONAL_ARGUMENT, edges: OPTIONAL_ARGUMENT, limit: ONE_ARGUMENT };

/** Which of `nodes()` and `edges()` is given. */
export function elementMethod(methods: Pick<Methods<"nodes" | "edges">, "exactlyOne">): {
  element: ElementKind;
  method: Method;
} {
  const { name, method } = methods.exactlyOne("nodes", "edges");
  return { element: name === "nodes" ? "node" : "edge", method };
}

export function find(clause: ChainClause): void {
  checkSignature(clause.head, NO_ARGUMENT);
  const methods = new Methods(clause, PICKING);
  const { element, method } = elementMethod(methods);
  const chosen = choose(method, element, clause.scope, { alias: clause.alias });
  if (!clause.alias) clause.scope.bind(`${element}s`, { variable: chosen.variable, element });
  addSearch(
    clause,
    limited((input) => findElements(input, element, chosen), methods.get("limit")),
  );
}
