import type { ParserRuleContext } from "antlr4ng";
import { literal } from "../../../../model/algebra/build.js";
import type { Command, Grant, Grantee } from "../../../../model/algebra/command.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import * as Gql from "../../generated/GqlParser.js";
import { unquote } from "../../literals.js";
import { errorAt, present, unhandled } from "../../source.js";
import { nameOf, namesOf, optionalName, parameterOf } from "../identifiers.js";
import { elementOf } from "./definitions.js";

const EVERYTHING = "*";

export function accessCommandOf(syntax: Gql.AccessCommandContext): Command {
  if (syntax instanceof Gql.ShowPrivilegesContext) return { kind: "showPrivileges" };
  if (syntax instanceof Gql.ShowGranteesContext) {
    return { kind: "showGrantees", type: granteeType(syntax), name: optionalName(syntax.name()) };
  }
  const grantee = { type: granteeType(syntax), name: nameOf(present(syntax.getRuleContext(0, Gql.NameContext))) };
  if (syntax instanceof Gql.CreateGranteeContext) {
    const password = passwordOf(syntax.password(), grantee);
    return { kind: "createGrantee", grantee, password, ifNotExists: syntax.ifNotExists() !== null };
  }
  if (syntax instanceof Gql.AlterGranteeContext) {
    const value = passwordOf(syntax.password(), grantee);
    const settings: Expression | undefined = value && { kind: "record", fields: [{ name: "password", value }] };
    return { kind: "alterGrantee", grantee, newName: optionalName(syntax.name(1)), settings };
  }
  if (syntax instanceof Gql.LimitGranteeContext) {
    return { kind: "alterGrantee", grantee, api: syntax.TYPED() ? "typed" : "all" };
  }
  if (syntax instanceof Gql.DropGranteeContext) {
    return { kind: "dropGrantee", grantee, ifExists: syntax.ifExists() !== null };
  }
  if (syntax instanceof Gql.GrantOrRevokeContext) {
    return { kind: syntax.GRANT() ? "grant" : "revoke", grantee, grant: grantOf(present(syntax.grant())) };
  }
  return unhandled(syntax);
}

function granteeType(syntax: ParserRuleContext): Grantee["type"] {
  return syntax.getToken(Gql.GqlParser.ROLE, 0) ? "policy" : "user";
}

function passwordOf(syntax: Gql.PasswordContext | null, grantee: Grantee): Expression | undefined {
  if (!syntax) return undefined;
  if (grantee.type !== "user") throw errorAt("SYNTAX_ERROR", "Only a user has a password.", syntax);
  const text = syntax.STRING();
  return text ? literal(unquote(text)) : parameterOf(present(syntax.PARAMETER()));
}

function grantOf(syntax: Gql.GrantContext): Grant {
  const names = syntax.names();
  if (syntax.ROLE()) return { level: "policy", policies: namesOf(present(names)) };
  const listed = syntax.privileges()?.names();
  const privileges = listed ? namesOf(listed) : EVERYTHING;
  if (!syntax.ON()) return { level: "system", privileges };

  const target = optionalName(syntax.schemaChoice()?.name()) ?? EVERYTHING;
  const element = syntax.elementKind();
  if (!element) return { level: "graph", privileges, graph: target };
  const properties = names ? namesOf(names) : [EVERYTHING];
  return { level: "property", privileges, element: elementOf(element), schema: target, properties };
}
