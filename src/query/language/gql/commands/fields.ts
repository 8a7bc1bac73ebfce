import type { Command, FieldSource } from "../../../../model/algebra/command.js";
import { hasCode } from "../../../../model/errors/error.js";
import type { ValueType } from "../../../../model/values/type.js";
import { toPropertyType } from "../../../../model/values/type-name.js";
import type * as Gql from "../../generated/GqlParser.js";
import { unquote } from "../../literals.js";
import { positionOf, present } from "../../source.js";
import { nameOf, valueTypeOf } from "../identifiers.js";
import { commentOf, elementOf, ifTakenOf } from "./definitions.js";

export function createFieldOf(syntax: Gql.CreateFieldContext): Command {
  return {
    kind: "createField",
    ...placeOf(syntax.fieldPlace()),
    description: commentOf(syntax.comment()) ?? "",
    source: sourceOf(syntax),
    ifTaken: ifTakenOf(syntax),
  };
}

export function dropFieldOf(syntax: Gql.DropFieldContext): Command {
  return { kind: "dropField", ...placeOf(syntax.fieldPlace()), ifExists: syntax.ifExists() !== null };
}

function placeOf(syntax: Gql.FieldPlaceContext): Pick<Command & { kind: "dropField" }, "name" | "element" | "schema"> {
  const [name, schema] = [nameOf(present(syntax.name(0))), nameOf(present(syntax.name(1)))];
  return { name, element: elementOf(syntax.elementKind()), schema };
}

function sourceOf(syntax: Gql.CreateFieldContext): FieldSource<string> {
  const returns = syntax.valueType();
  if (!returns) {
    const end = syntax.SOURCE() ? "source" : "destination";
    return { kind: "relationship", end, edge: nameOf(present(syntax.name())) };
  }
  const body = unquote(present(syntax.STRING()));
  const item = /^(LIST|ARRAY)</i.test(returns.getText()) ? returns.valueType() : null;
  const named = item ?? returns;
  const type = builtInType(named);
  const many = item !== null;
  if (!type) return { kind: "nodes", schema: nameOf(present(named.name(0))), many, body };
  if (type.kind === "node") return { kind: "nodes", many, body };
  return { kind: "value", type: toPropertyType(valueTypeOf(returns), positionOf(returns)), body };
}

/** A lone name that is no type's is that of a node schema. */
function builtInType(syntax: Gql.ValueTypeContext): ValueType | undefined {
  try {
    return valueTypeOf(syntax);
  } catch (error) {
    if (syntax.getChildCount() === 1 && !hasCode(error, "UNSUPPORTED")) return undefined;
    throw error;
  }
}
