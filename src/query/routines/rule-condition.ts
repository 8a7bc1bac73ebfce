import { filtered, SESSION_USER, START } from "../../model/algebra/build.js";
import type { Expression } from "../../model/algebra/expression.js";
import { THIS } from "../../model/algebra/restriction.js";
import { partsWithin } from "../../model/algebra/variables.js";
import { operatorsOf } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { propertyNamed, schemaWithId } from "../../model/catalog/lookup.js";
import type { Rule } from "../../model/definitions/rules.js";
import { HopgateError } from "../../model/errors/error.js";
import { isSystemProperty } from "../../model/values/element.js";
import { parseCondition } from "../language/gql/parse.js";
import { bindAlone } from "../planner/bind/plan.js";
import { isVolatile } from "../planner/purity.js";
import { checkNewBody, inBodyOf, pointingAt } from "./body.js";

/** One of a rule's conditions, to put into a statement. It points nowhere, since it is no part of the request's text. */
export function ruleCondition(rule: Rule, text: string): Expression {
  return inBodyOf(`the rule "${rule.name}"`, () => pointingAt(parseCondition(text), undefined));
}

/** Refuses a rule that could never be tested, or that would not do what it seems to. */
export function checkRule(rule: Rule, graph: GraphDefinition): void {
  if (rule.check !== undefined && !rule.actions.some((action) => action === "insert" || action === "update")) {
    throw new HopgateError("INVALID_STATEMENT", "WITH CHECK is only for a rule on INSERT or UPDATE.");
  }
  for (const text of rule.check === undefined ? [rule.using] : [rule.using, rule.check]) {
    checkNewBody(text);
    inBodyOf(`the rule "${rule.name}"`, () => checkCondition(parseCondition(text), rule, graph));
  }
}

function checkCondition(written: Expression, { element, target }: Rule, graph: GraphDefinition): void {
  const refuse = (message: string, { at }: Pick<Expression, "at"> = written): HopgateError =>
    new HopgateError("INVALID_STATEMENT", message, at);
  const schema = typeof target === "number" ? schemaWithId(graph, element, target) : undefined;
  const plan = filtered(START, [written]);
  for (const part of partsWithin(plan)) {
    if (part.kind === "parameter" && part.name !== SESSION_USER) {
      throw refuse("A rule has no parameters. Use claim() or SESSION_USER.", part);
    }
    if (part.kind === "call" && part.name.toLowerCase() === "score") throw refuse("A rule cannot use score().", part);
    const isOwn = part.kind === "property" && part.subject.kind === "variable" && part.subject.name === THIS;
    if (schema && isOwn && !isSystemProperty(part.name)) propertyNamed(schema, part.name, part.at);
  }
  if (operatorsOf(plan).some(({ kind }) => kind === "callAlgorithm" || kind === "callProcedure")) {
    throw refuse("A rule cannot call an algorithm or a procedure.");
  }
  const { condition, warnings } = bindAlone(written, element, graph);
  const [slip] = warnings;
  if (slip !== undefined) throw refuse(slip);
  if (isVolatile(condition)) throw refuse("A rule must give the same answer each time that it is tested.");
}
