import type { Lookup, Scan } from "hopgate/adapter";
import type { Context } from "../context.js";
import { compare, isAmong } from "../expressions/comparison.js";
import { propertyTerm } from "../expressions/elements.js";
import { Block } from "../sql/block.js";
import { elementType, Source } from "../sql/source.js";
import { asList, type ElementTerm, type ElementType } from "../sql/term.js";

export function elementFrom(source: Source, type: ElementType): ElementTerm {
  return { ...type, sql: source.uuid, nullable: false, row: source };
}

export function scan({ element, variable, schemaIds }: Scan, outer: Block | undefined, context: Context): Block {
  const block = new Block(context, outer);
  const type = elementType(context, element, schemaIds);
  const source = new Source(context, type.tables);
  block.variables.set(variable, elementFrom(source, type));
  block.join(source);
  return block;
}

export function lookup(plan: Lookup, block: Block, context: Context): Block {
  const wanted = context.expression(plan.value, block);
  const type = elementType(context, plan.element, plan.schemaIds);
  const source = new Source(context, type.tables);
  const element = elementFrom(source, type);
  const key = propertyTerm(element, plan.key, context);
  block.join(source, (plan.many ? isAmong(key, asList(wanted), context) : compare(key, "=", wanted, context)).sql);
  block.variables.set(plan.variable, element);
  return block;
}
