import type { Case, Operator } from "hopgate/adapter";
import type { Context, Rule } from "../context.js";
import { decline } from "../decline.js";
import type { Block } from "../sql/block.js";
import { commonDomain, type Domain, MIXED, widen } from "../sql/domain.js";
import { asScalar, predicate, type ScalarTerm, scalar, type Term } from "../sql/term.js";
import { asCondition, toMixed, VIEWS, viewed } from "./mixed.js";

function joining(separator: string): Rule {
  return (operands, context) =>
    predicate(operands.map((operand) => asCondition(operand, context)).join(separator) || decline());
}

function testing(write: (condition: string) => string): Rule {
  return ([operand = decline()], context) => predicate(write(asCondition(operand, context)));
}

const truthy: Rule = ([operand], context) => {
  const term = asScalar(operand);
  switch (term.domain.kind) {
    case "null":
    case "boolean":
      return term;
    case "integer":
    case "float":
    case "decimal":
      return predicate(`${term.sql} <> 0`);
    case "string":
      return predicate(`NOT starts_with(${term.sql}, '0')`);
    case "mixed": {
      const [flag, text] = [VIEWS.boolean(term.sql), VIEWS.text(term.sql)];
      return predicate(`coalesce(${flag}, NOT starts_with(${text}, '0'), ${viewed(term, "number", context)} <> 0)`);
    }
    default:
      return decline();
  }
};

export const LOGIC_RULES: Partial<Record<Operator, Rule>> = {
  and: joining(" AND "),
  or: joining(" OR "),
  xor: joining(" <> "),
  not: testing((condition) => `NOT ${condition}`),
  isTrue: testing((condition) => `${condition} IS TRUE`),
  isFalse: testing((condition) => `${condition} IS FALSE`),
  isNull: ([operand = decline()]) => predicate(`${operand.sql} IS NULL`),
  truthy,
};

/** Scalars that stand in for each other, as expressions of one domain. */
export function alternatives(terms: readonly Term[]): { readonly sqls: string[]; readonly domain: Domain } {
  const scalars = terms.map((term) => asScalar(term));
  const kinds = new Set(scalars.map(({ domain }) => domain.kind).filter((kind) => kind !== "null"));
  if (kinds.size > 1) return { sqls: scalars.map(toMixed), domain: MIXED };
  const domain = commonDomain(scalars.map((term) => term.domain));
  return { sqls: scalars.map((term) => widen(term.sql, term.domain, domain)), domain };
}

export function caseTerm({ branches, otherwise }: Case, context: Context, block: Block): ScalarTerm {
  const results = [...branches.map(({ result }) => result), otherwise];
  const { sqls, domain } = alternatives(results.map((result) => context.expression(result, block)));
  const arms = branches.map(({ condition }, position) => {
    return `WHEN ${context.condition(condition, block)} THEN ${sqls[position]}`;
  });
  return scalar(`(CASE ${arms.join(" ") || decline()} ELSE ${sqls.at(-1)} END)`, domain);
}
