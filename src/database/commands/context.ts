import type { Command, CommandOf } from "../../model/algebra/command.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Language } from "../../model/values/language.js";
import type { Value } from "../../model/values/value.js";
import type { ChangeLog } from "../../storage/adapter/change-log.js";
import type { GraphReader, StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import type { Snapshots } from "../../storage/snapshot/snapshots.js";
import type { Rights } from "../access/rights.js";
import type { RuleTester } from "../access/rules/tester.js";
import type { AccessWatch } from "../access/watch.js";
import type { Analytics } from "../analytics/analytics.js";
import type { Job } from "../jobs/job.js";
import type { Jobs } from "../jobs/jobs.js";
import type { Processes } from "../jobs/processes.js";

/** The parts of a database that only some commands use. A handler names those that it needs. */
export interface CommandParts {
  readonly processes: Processes;
  readonly analytics: Analytics;
  readonly accessWatch: AccessWatch;
  readonly cache: Snapshots;
}

export interface CommandContext {
  readonly adapter: StorageAdapter & { readonly changeLog: ChangeLog };
  readonly jobs: Jobs;
  /** The user has the privileges that the command needs. These tell what it may show, and pass on. */
  readonly rights: Rights;
  /** The request's parameters, which a command may set for its later statements. */
  readonly parameters: Map<string, Value>;
  /** The name of the current graph, which need not exist. */
  readonly graph: string;
  readonly language: Language;
  /** What a job records as its query. */
  readonly text: string;
  /** The request's own entry in the list of processes. */
  readonly processId?: string;
  readonly signal: AbortSignal;
  /** The request's open transaction on the current graph. It is `exclusive` if any command in it writes. */
  readonly transaction?: Transaction;
  /** The value of an expression that uses parameters and no variable. */
  evaluate(expression: Expression): Value;
  /** The graph without the elements that the user's row rules hide. */
  visible(transaction: Transaction, graph: GraphDefinition): GraphReader;
  /** Tests the user's row rules, if they have any, in a job that outlasts the request. */
  ruleTester(transaction: Transaction, graph: GraphDefinition, signal: AbortSignal): RuleTester | undefined;
  warn(message: string): void;
}

export interface ValueTable {
  readonly name: string;
  readonly columns: readonly string[];
  /** They hold no node, edge or path. */
  readonly rows: readonly (readonly Value[])[];
}

export interface CommandResult {
  readonly tables?: readonly ValueTable[];
  /** A job that has started, and that the caller may wait for. */
  readonly job?: Job;
  /** The graph of the request's later statements. */
  readonly graph?: string;
}

export type ContextWith<Needs extends keyof CommandParts> = CommandContext & Pick<CommandParts, Needs>;

export type Handler<K extends Command["kind"], Needs extends keyof CommandParts = never> = (
  command: CommandOf<K>,
  context: ContextWith<Needs>,
) => Promise<CommandResult>;
