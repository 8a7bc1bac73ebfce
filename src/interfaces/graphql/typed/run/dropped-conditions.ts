import {
  type GraphQLInputType,
  type GraphQLResolveInfo,
  getNamedType,
  isInputObjectType,
  valueFromASTUntyped,
} from "graphql";
import { typeFamily } from "../model/names.js";

/** What a filter has lost to variables that were not sent. Each entry is a path, such as `where.title.eq`. */
export interface Losses {
  readonly dropped: string[];
  /** The parts that had conditions and are left with none, so that they mean something else. */
  readonly emptied: string[];
}

/** `blank` is a filter that was written with no condition, as in `some: {}`. */
type Content = "conditions" | "blank" | "emptied";

const SUFFIXES = typeFamily("");
/** The fields that say nothing if their filter is blank. The others ask at least for an edge or a type. */
const NEUTRAL_WHEN_BLANK: ReadonlySet<string> = new Set(["and", "or", "all", "node", "_fromNode", "_toNode"]);

/** GraphQL leaves out a field whose variable was not sent, so this reads the `where` of a field as it was written. */
export function lossesOf({ fieldNodes, fieldName, parentType, variableValues }: GraphQLResolveInfo): Losses {
  const losses: Losses = { dropped: [], emptied: [] };
  const written = fieldNodes[0]?.arguments?.find(({ name }) => name.value === "where");
  const declared = parentType.getFields()[fieldName]?.args.find(({ name }) => name === "where");
  const where = written && valueFromASTUntyped(written.value, variableValues);
  if (declared && where && contentOf(where, declared.type, "where", losses) === "emptied") losses.emptied.push("where");
  return losses;
}

function contentOf(value: unknown, declared: GraphQLInputType, path: string, losses: Losses): Content {
  const type = getNamedType(declared);
  const drop = (): Content => {
    losses.dropped.push(path);
    return "emptied";
  };
  if (value === undefined) return drop();
  if (value === null || !isInputObjectType(type)) return "conditions";
  if (Array.isArray(value)) return together(value.map((item, at) => contentOf(item, type, `${path}.${at}`, losses)));

  const isFilter = type.name.endsWith(SUFFIXES.where);
  const entries = Object.entries(value).filter(([name]) => type.name !== "PropertyFilter" || name !== "name");
  // JSON drops an undefined value in the same way, and leaves `{title: {}}` of `{title: {eq: undefined}}`.
  if (entries.length === 0) return isFilter ? "blank" : drop();
  const isQuantifier = type.name.endsWith(SUFFIXES.quantifier);
  const contents = entries.map(([name, operand]): Content => {
    const field = type.getFields()[name];
    const quantifies = isQuantifier || field?.extensions.toOne === true;
    const mustKeepSome = operand !== undefined && (quantifies || (isFilter && (name === "not" || name === "or")));
    const content = (mustKeepSome ? alternativesOf : contentOf)(
      operand,
      field?.type ?? type,
      `${path}.${name}`,
      losses,
    );
    return content === "blank" && (field?.extensions.toOne || !NEUTRAL_WHEN_BLANK.has(name)) ? "conditions" : content;
  });
  return together(contents);
}

/** The filter under a quantifier or `not`, or the filters under `or`, none of which may be emptied. */
function alternativesOf(operand: unknown, type: GraphQLInputType, path: string, losses: Losses): Content {
  const parts: [string, unknown][] = Array.isArray(operand)
    ? operand.map((item, at) => [`${path}.${at}`, item])
    : [[path, operand]];
  const contents = parts.map(([place, part]) => {
    const content = contentOf(part, type, place, losses);
    if (content === "emptied") losses.emptied.push(place);
    return content;
  });
  return contents.includes("blank") ? "blank" : "conditions";
}

function together(contents: readonly Content[]): Content {
  if (contents.includes("conditions")) return "conditions";
  return contents.includes("emptied") ? "emptied" : "blank";
}
