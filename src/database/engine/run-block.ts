import type { Commands, Query } from "../../model/algebra/statement.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { BeginOptions, Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { notInTransaction } from "../commands/transactions.js";
import { callsProcedures, link } from "./link.js";
import type { Table } from "./request.js";
import { runCommands } from "./run-commands.js";
import { runQuery } from "./run-query.js";
import { type Block, changesData } from "./script.js";
import type { Session } from "./session.js";

type Steps = Block["steps"];

/** Leaves a transaction without committing it. With `steps`, the block starts over with only those. */
class Abandon extends Error {
  constructor(
    readonly tables: Table[],
    readonly steps?: Steps,
  ) {
    super("The transaction is rolled back");
  }
}

/** Runs an explicit transaction, again from its start if it loses to another. Returns the last statement's tables. */
export async function runBlock(block: Block, session: Session): Promise<Table[]> {
  const limit = session.limit("transaction", block.timeoutMs ?? Infinity);
  const { graph, counts, services, signal } = session;
  const options: BeginOptions = { access: accessOf(block, session), graph, timeoutMs: services.limits.timeoutMs };
  session.mayHaveWritten = options.access !== "read";
  services.processes.noteTransaction(session.processId, { readOnly: block.readOnly });
  limit.resume();
  try {
    return await transact(services.adapter, options, signal, async (transaction) => {
      [session.graph, session.counts] = [graph, counts];
      const tables = await new BlockRun(block, transaction, session).run();
      if (!block.commits) throw new Abandon(tables);
      await block.beforeCommit?.(transaction);
      return tables;
    });
  } catch (error) {
    if (!(error instanceof Abandon)) throw error;
    session.counts = counts;
    return error.steps ? await runBlock({ ...block, steps: error.steps }, session) : error.tables;
  } finally {
    limit.pause();
    services.processes.noteTransaction(session.processId, undefined);
  }
}

/** Runs some of the statements of a transaction that lasts for several requests, and so cannot start over. */
export async function runSteps(
  steps: Steps,
  readOnly: boolean,
  transaction: Transaction,
  session: Session,
): Promise<Table[]> {
  const block: Block = { kind: "block", steps, commits: false, readOnly, timeoutMs: undefined };
  return new BlockRun(block, transaction, session).run().catch((error) => {
    if (!(error instanceof Abandon)) throw error;
    throw new HopgateError(
      "UNSUPPORTED",
      "To undo a failed TRY here, the storage adapter needs the capability savepoint.",
    );
  });
}

export function changesDefinitions(steps: Steps): boolean {
  return steps.some((step) => step.kind === "commands" && changesData(step));
}

function accessOf(block: Block, session: Session): BeginOptions["access"] {
  if (block.beforeCommit || changesDefinitions(block.steps)) return "exclusive";
  // A procedure is linked inside the transaction, which may be the one that creates it.
  const calls = block.steps.some((step) => step.kind === "query" && callsProcedures(step));
  return changesData(block) || (calls && !block.readOnly && !session.readOnly) ? "write" : "read";
}

/** Undoes every step after a mark, up to and including the one at `position`. */
type Undo = (position: number) => Promise<void>;

/** One attempt at a block. */
class BlockRun {
  readonly #graph: string;
  readonly #savepoints: { readonly name: string; readonly undo: Undo }[] = [];

  constructor(
    private readonly block: Block,
    private readonly transaction: Transaction,
    private readonly session: Session,
  ) {
    this.#graph = session.graph;
  }

  async run(): Promise<Table[]> {
    let tables: Table[] = [];
    for (const [position, step] of this.block.steps.entries()) {
      await this.session.budget.pace.pause();
      this.session.startStatement();
      if (step.kind !== "transaction") {
        tables = await this.#runStatement(step, position);
      } else if (step.action === "savepoint") {
        this.#savepoints.push({ name: step.name, undo: await this.#mark(position + 1) });
      } else {
        const names = this.#savepoints.map(({ name }) => name);
        this.#savepoints.length = names.lastIndexOf(step.name) + 1;
        const savepoint = this.#savepoints.at(-1);
        if (!savepoint) throw unknownName("savepoint", step.name, names, step.at);
        await savepoint.undo(position);
      }
    }
    return tables;
  }

  async #runStatement(written: Query | Commands, position: number): Promise<Table[]> {
    const { transaction, session } = this;
    const statement = this.#linked(written);
    if (!statement) return [];
    const graph = (statement.kind === "query" && statement.graph) || session.graph;
    if (graph !== this.#graph && changesData(statement)) {
      const message = `A transaction on the graph "${this.#graph}" cannot change "${graph}".`;
      throw notInTransaction(message, statement.at);
    }
    const undo = statement.tolerant && changesData(statement) ? await this.#mark(position) : undefined;
    try {
      if (statement.kind === "query") return await runQuery(statement, transaction, session);
      return await runCommands(statement, session, transaction);
    } catch (error) {
      session.tolerate(error, statement);
      await undo?.(position);
      return [];
    }
  }

  /** Undefined if it cannot be linked, and `TRY` forgives that. */
  #linked(statement: Query | Commands): Query | Commands | undefined {
    const { transaction, session, block } = this;
    if (statement.kind === "commands") return statement;
    try {
      return link(statement, transaction.catalog, session, session.readOnly || block.readOnly);
    } catch (error) {
      session.tolerate(error, statement);
      return undefined;
    }
  }

  /** Marks the moment before the step at `first`. A store without savepoints goes back by leaving steps out. */
  async #mark(first: number): Promise<Undo> {
    const { counts } = this.session;
    const rollBack = await this.transaction.savepoint?.(this.session.signal);
    return async (last) => {
      if (!rollBack) throw new Abandon([], this.block.steps.toSpliced(first, last - first + 1));
      await rollBack();
      this.session.counts = counts;
    };
  }
}
