import type { Command, IndexFieldSpecification } from "../../../../model/algebra/command.js";
import type { IndexDefinition } from "../../../../model/catalog/catalog.js";
import * as Gql from "../../generated/GqlParser.js";
import { errorAt, present, unhandled } from "../../source.js";
import { recordOf } from "../expressions.js";
import { countOf, nameOf } from "../identifiers.js";
import type { Translation } from "../translation.js";
import { elementOf, optionalElement } from "./definitions.js";

const TRANSFORMS = ["lower", "upper", "abs", "year", "month", "day"] as const;

export function indexCommandOf(syntax: Gql.IndexCommandContext, translation: Translation): Command {
  if (syntax instanceof Gql.ShowIndexesContext) {
    return { kind: "showIndexes", type: typeOf(syntax.indexType()), element: optionalElement(syntax.elementKind()) };
  }
  if (syntax instanceof Gql.CreateIndexContext) {
    const ifNotExists = syntax.ifNotExists().length > 0;
    const record = syntax.record();
    const options = record ? recordOf(record, translation) : undefined;
    return { kind: "createIndex", ...identityOf(syntax), fields: fieldsOf(syntax), options, ifNotExists };
  }
  if (syntax instanceof Gql.DropIndexContext) {
    return { kind: "dropIndex", ...identityOf(syntax), ifExists: syntax.ifExists().length > 0 };
  }
  return unhandled(syntax);
}

function typeOf(syntax: Gql.IndexTypeContext): IndexDefinition["type"] {
  if (syntax.FULLTEXT()) return "fulltext";
  if (syntax.VECTOR()) return "vector";
  return syntax.SPATIAL() ? "spatial" : "property";
}

function identityOf(syntax: Gql.CreateIndexContext | Gql.DropIndexContext): Pick<IndexDefinition, "type" | "name"> & {
  readonly element: IndexDefinition["kind"];
} {
  return { type: typeOf(syntax.indexType()), element: elementOf(syntax.elementKind()), name: nameOf(syntax.name()) };
}

/** Either each schema lists its properties, as in `a(x)|b(y)`, or the last lists them for all, as in `a|b (x)`. */
function fieldsOf(syntax: Gql.CreateIndexContext): IndexFieldSpecification[] {
  const targets = syntax.indexTarget();
  const last = present(targets.at(-1));
  const lists = targets.filter((target) => target.LEFT_PAREN()).length;
  if (!last.LEFT_PAREN() || (lists > 1 && lists < targets.length)) {
    throw errorAt("SYNTAX_ERROR", "Expected a list of properties after each schema, or after the last alone.", last);
  }
  return targets.flatMap((target) =>
    (target.LEFT_PAREN() ? target : last).indexField().map((field) => fieldOf(nameOf(target.name()), field)),
  );
}

function fieldOf(schema: string, syntax: Gql.IndexFieldContext): IndexFieldSpecification {
  const [outer = "", inner] = syntax.name().map(nameOf);
  if (inner === undefined) {
    const bytes = syntax.INTEGER();
    return { schema, property: outer, prefixBytes: bytes ? countOf(bytes) : undefined };
  }
  const transform = TRANSFORMS.find((name) => name === outer.toLowerCase());
  if (transform) return { schema, property: inner, transform };
  throw errorAt("INVALID_STATEMENT", `An index cannot hold ${outer}(). It can hold ${TRANSFORMS.join(", ")}.`, syntax);
}
