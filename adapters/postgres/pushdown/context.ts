import type { Expression, FragmentInputs, GraphDefinition, Plan } from "hopgate/adapter";
import type { Layout } from "../layout/layout.js";
import type { Assumptions } from "./sql/assumptions.js";
import type { Block } from "./sql/block.js";
import type { Parameters } from "./sql/parameters.js";
import type { Term } from "./sql/term.js";

/** What the parts of the compiler share. Plans and expressions hold each other, so both are reached through it. */
export interface Context {
  readonly graph: GraphDefinition;
  readonly layout: Layout;
  /** Only their shapes may decide what SQL is written. */
  readonly samples: FragmentInputs;
  readonly parameters: Parameters;
  readonly assumptions: Assumptions;
  /** Encoding a parameter may throw a `Retraction`. */
  readonly mayRetract: boolean;
  /** Whether hops join whole labels by hashing, and how many have had that choice. */
  readonly bulk: { readonly isOn: boolean; hops: number };

  /** A name that nothing else in the statement has. */
  alias(prefix: string): string;
  /** `outer` is the block whose variables the plan sees. */
  plan(plan: Plan, outer: Block | undefined): Block;
  expression(expression: Expression, block: Block): Term;
  condition(expression: Expression, block: Block): string;
}

/** Compiles one operator or function, whose operands are compiled already. */
export type Rule = (operands: readonly Term[], context: Context, block: Block) => Term;
