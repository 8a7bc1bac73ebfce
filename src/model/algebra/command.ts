import type { AccessCommand } from "./commands/access.js";
import type { AnalyticsCommand } from "./commands/analytics.js";
import type { ConstraintCommand } from "./commands/constraints.js";
import type { GraphCommand } from "./commands/graphs.js";
import type { IndexCommand } from "./commands/indexes.js";
import type { OperationsCommand } from "./commands/operations.js";
import type { RoutineCommand } from "./commands/routines.js";
import type { RuleCommand } from "./commands/rules.js";
import type { SchemaCommand } from "./commands/schemas.js";
import type { Located } from "./expression.js";

export type * from "./commands/access.js";
export type * from "./commands/analytics.js";
export type * from "./commands/constraints.js";
export type * from "./commands/graphs.js";
export type * from "./commands/indexes.js";
export type * from "./commands/operations.js";
export type * from "./commands/routines.js";
export * from "./commands/rules.js";
export type * from "./commands/schemas.js";

/**
 * A statement that defines or administers, and has no plan. Names are as the user wrote them: the handlers check
 * them. In a command that shows something, a field that is left out means all.
 */
export type Command = Located &
  (
    | GraphCommand
    | SchemaCommand
    | ConstraintCommand
    | IndexCommand
    | RoutineCommand
    | OperationsCommand
    | AnalyticsCommand
    | AccessCommand
    | RuleCommand
  );

export type CommandOf<K extends Command["kind"]> = Command & { readonly kind: K };
