import { literal } from "../../../model/algebra/build.js";
import { positionOf } from "../source.js";
import { expected, textOf } from "./arguments.js";
import { argument, checkSignature, Methods, NO_ARGUMENT, type Signature } from "./chain.js";
import { addSearch, type ChainClause, declareAlias, rowCount } from "./clause.js";
import { knownFields } from "./commands/subject.js";
import { expression } from "./expressions.js";

const INDEX_AND_SETTINGS: Signature = { takes: [2, 2] };

/** `vector.queryNodes("index", {limit: 3, query_vector: v}) as result`. */
export function vectorSearch(clause: ChainClause): void {
  const { head, scope } = clause;
  checkSignature(head, NO_ARGUMENT);
  const methods = new Methods(clause, { queryNodes: INDEX_AND_SETTINGS, queryEdges: INDEX_AND_SETTINGS });
  const { name, method } = methods.exactlyOne("queryNodes", "queryEdges");
  const [index, settings] = [argument(method), argument(method, 1)];
  const { limit, query_vector: target } = knownFields(settings, ["limit", "query_vector"]);
  if (!limit || !target) throw expected("both limit and query_vector", settings);
  const operands = [literal(textOf(index), positionOf(index)), rowCount(limit), expression(target, { scope })];
  const variable = declareAlias(clause);
  if (variable === undefined) throw expected("as and an alias after the search", head.syntax);
  const yields = [{ column: "result", variable }];
  const at = positionOf(head.syntax);
  addSearch(clause, (input) => ({ kind: "callProcedure", input, name: `vector.${name}`, operands, yields, at }));
}
