import { type Command, RULE_ACTIONS } from "../../../../model/algebra/command.js";
import * as Gql from "../../generated/GqlParser.js";
import { present, sourceText, unhandled } from "../../source.js";
import { nameOf, optionalName } from "../identifiers.js";
import { elementOf, ifTakenOf } from "./definitions.js";

export function ruleCommandOf(syntax: Gql.RuleCommandContext): Command {
  if (syntax instanceof Gql.ShowRulesContext) return { kind: "showRules", name: optionalName(syntax.name()) };
  if (syntax instanceof Gql.CreateRuleContext) return createRuleOf(syntax);
  if (!(syntax instanceof Gql.DropRuleContext)) return unhandled(syntax);
  const kind = syntax.elementKind();
  const on = kind ? { element: elementOf(kind), schema: nameOf(present(syntax.name(1))) } : undefined;
  return { kind: "dropRule", name: nameOf(present(syntax.name(0))), on, ifExists: syntax.ifExists() !== null };
}

function createRuleOf(syntax: Gql.CreateRuleContext): Command {
  const named = syntax.ruleAction().map((action) => sourceText(action).toLowerCase());
  return {
    kind: "createRule",
    name: nameOf(present(syntax.name(0))),
    element: elementOf(syntax.elementKind()),
    schema: nameOf(present(syntax.name(1))),
    actions: RULE_ACTIONS.filter((action) => named.length === 0 || named.includes(action)),
    grantees: syntax.ruleGrantee().map((grantee) => ({
      name: nameOf(grantee.name()),
      ...(grantee.USER() && { type: "user" }),
      ...(grantee.ROLE() && { type: "policy" }),
    })),
    using: sourceText(present(syntax._using)),
    check: syntax._check && sourceText(syntax._check),
    ifTaken: ifTakenOf(syntax),
  };
}
