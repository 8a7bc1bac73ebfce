import type { Rule } from "../context.js";
import { LENGTH, UUID } from "../sql/domain.js";
import { elementType } from "../sql/source.js";
import { asElement, asList, asPath, isMixed, type ScalarTerm, scalar } from "../sql/term.js";
import { MATHEMATICAL_RULES } from "./arithmetic.js";
import { DATE_RULES } from "./dates.js";
import { alternatives } from "./logic.js";
import { characterLength, TEXT_RULES } from "./text.js";

function cardinality(array: string): ScalarTerm {
  return scalar(`cardinality(${array})::bigint`, LENGTH);
}

const size: Rule = (operands, ...rest) => {
  const [subject] = operands;
  if (subject?.kind !== "scalar") return cardinality(subject?.kind === "path" ? subject.sql : asList(subject).sql);
  if (!isMixed(subject)) return characterLength(operands, ...rest);
  const { sql } = subject;
  const ofText = characterLength(operands, ...rest).sql;
  return scalar(`(CASE jsonb_typeof(${sql}) WHEN 'array' THEN jsonb_array_length(${sql}) ELSE ${ofText} END)`, LENGTH);
};

/** By declared name. */
export const FUNCTION_RULES: ReadonlyMap<string, Rule> = new Map(
  Object.entries<Rule>({
    ...DATE_RULES,
    ...MATHEMATICAL_RULES,
    ...TEXT_RULES,
    coalesce: (operands) => {
      const { sqls, domain } = alternatives(operands);
      return scalar(`coalesce(${sqls.join(", ")})`, domain);
    },
    element_id: ([element]) => scalar(asElement(element).sql, UUID),
    nodes: ([path], context) => ({ kind: "list", sql: asPath(path).nodes, item: elementType(context, "node") }),
    path_length: ([path]) => cardinality(asPath(path).sql),
    relationships: ([path], context) => ({ kind: "list", sql: asPath(path).sql, item: elementType(context, "edge") }),
    size,
  }),
);
