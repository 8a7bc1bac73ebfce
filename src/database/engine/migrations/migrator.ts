import { type ErrorCode, HopgateError } from "../../../model/errors/error.js";
import { compareText } from "../../../model/values/compare.js";
import { readCatalog } from "../../access/accounts.js";
import { rightsOf } from "../../access/resolve.js";
import { isNotInTransaction } from "../../commands/transactions.js";
import type { Script } from "../query-cache.js";
import type { StatementRequest } from "../request.js";
import { runScript } from "../run-script.js";
import { type Block, changesData, type Unit } from "../script.js";
import type { Services } from "../services.js";
import type { Session } from "../session.js";
import type { Sessions } from "../sessions.js";
import { digestOf, Lease, type MigrationRecord, readHistory } from "./history.js";
import { type Interrupted, languageOf, Migration, type MigrationFile } from "./migration.js";

export interface MigrationRequest extends Pick<StatementRequest, "principal" | "signal"> {
  readonly files: readonly MigrationFile[];
  /** Checks the files, and says which would run. */
  readonly dryRun?: boolean;
  readonly interrupted?: Interrupted;
}

export interface MigrationReport {
  /** The files that ran now, in order. */
  readonly applied: readonly string[];
  readonly warnings: readonly string[];
}

/** After these the statement, or a job that it started, may or may not have taken effect. */
const DOUBTFUL: ReadonlySet<ErrorCode> = new Set(["COMMIT_UNKNOWN", "STORAGE_UNAVAILABLE", "CANCELLED"]);

/** Runs the files of one request that the store has not had. */
export class Migrator {
  readonly #warnings = new Set<string>();

  constructor(
    private readonly services: Services,
    private readonly sessions: Sessions,
    private readonly parse: (request: StatementRequest) => Promise<Script>,
    private readonly request: MigrationRequest & { readonly signal: AbortSignal },
  ) {}

  async migrate(): Promise<MigrationReport> {
    const { adapter } = this.services;
    const { principal, signal, dryRun } = this.request;
    const rights = rightsOf(await readCatalog(adapter, signal), principal);
    rights.requireAllApis();
    rights.require("CREATE_GRAPH");
    // A store that is up to date, as it is at most starts, is only read. What is unfinished may still be running.
    const history = await readHistory(adapter, signal);
    const isDone = this.#files().every((file) => isApplied(file, history.get(file.name)));
    const done =
      isDone || dryRun
        ? await this.#pending(history)
        : await Lease.hold(adapter, signal, async (lease) => {
            const pending = await this.#pending(await readHistory(adapter, signal));
            for (const [position, migration] of pending.entries()) {
              await inFile(migration.file, () => this.#apply(migration, lease), pending.slice(0, position));
            }
            return pending;
          });
    return { applied: done.map(({ file }) => file.name), warnings: [...this.#warnings] };
  }

  #files(): MigrationFile[] {
    const files = this.request.files.toSorted((first, second) => compareText(first.name, second.name));
    const twin = files.find(({ name }, position) => name === files[position - 1]?.name);
    if (twin) throw new HopgateError("INVALID_VALUE", `Two migrations are named "${twin.name}".`);
    return files;
  }

  /** Every file is checked and parsed before any runs. */
  async #pending(history: ReadonlyMap<string, MigrationRecord>): Promise<Migration[]> {
    const { principal, signal, interrupted } = this.request;
    const files = this.#files();
    for (const name of history.keys()) {
      if (files.every((file) => file.name !== name))
        this.#warnings.add(`The store has had ${name}, which is not among the files.`);
    }
    const pending: Migration[] = [];
    for (const file of files) {
      const record = history.get(file.name);
      if (isApplied(file, record)) continue;
      await inFile(file, async () => {
        if (record && !record.unfinished) {
          const when = new Date(record.at).toISOString();
          throw new HopgateError(
            "INVALID_VALUE",
            `It has changed since it was applied, at ${when}. Put it back, and add a new file.`,
          );
        }
        const language = languageOf(file);
        const units = hasStatements(file.text)
          ? (await this.parse({ text: file.text, language, principal, signal })).units
          : [];
        pending.push(new Migration(file, units, record, interrupted));
      });
    }
    return pending;
  }

  async #apply(migration: Migration, lease: Lease): Promise<void> {
    if (!migration.record && (await this.#applyAtomically(migration, lease))) return;
    await this.#inSession(migration, (session) => this.#applyStepwise(migration, lease, session));
  }

  /** In one transaction with its record, on the graph that its opening `USE` names. Gives false if it cannot be one. */
  async #applyAtomically(migration: Migration, lease: Lease): Promise<boolean> {
    const { file, steps: all } = migration;
    const first = all.findIndex((step) => step.kind !== "commands" || changesData(step));
    // `TRY` would forgive a statement for being in the transaction.
    const steps = all
      .slice(first)
      .filter((step) => step.kind !== "block")
      .filter(({ tolerant }) => !tolerant);
    if (first < 0 || first + steps.length < all.length) return false;
    try {
      await this.#inSession(migration, async (session) => {
        const block: Block = {
          kind: "block",
          steps,
          commits: true,
          readOnly: false,
          timeoutMs: undefined,
          beforeCommit: (transaction) => lease.record(transaction, file.name, recordOf(file, session), session.signal),
        };
        await runScript([...all.slice(0, first), block], session);
      });
      return true;
    } catch (error) {
      if (isNotInTransaction(error)) return false;
      throw error;
    }
  }

  /** The record follows the statements, so that a later run can go on where this one fails. */
  async #applyStepwise(migration: Migration, lease: Lease, session: Session): Promise<void> {
    const { file, steps, start, record } = migration;
    await runScript(steps.slice(0, start).filter(setsParameter), session);
    session.graph = record?.unfinished?.graph ?? session.graph;
    const noteReaching = (applied: number, isInDoubt: boolean): Promise<void> => {
      const unfinished = { applied, graph: session.graph, isInDoubt };
      const partial = { ...recordOf(file, session), digest: migration.digestBefore(applied), unfinished };
      return lease.save(file.name, applied > 0 || isInDoubt ? partial : undefined);
    };
    for (const [position, step] of steps.entries()) {
      if (position < start) continue;
      await noteReaching(position, true);
      try {
        await runScript([step], session);
      } catch (failure) {
        const error = session.causeOf(failure);
        if (!(error instanceof HopgateError) || DOUBTFUL.has(error.code)) throw error;
        await noteReaching(position, false);
        const sequel =
          position > 0 ? " The statements before this one stay applied, and the next run goes on from here." : "";
        throw new HopgateError(error.code, error.message + sequel, error.at ?? step.at, { details: error.details });
      }
    }
    await lease.save(file.name, recordOf(file, session));
  }

  #inSession({ file }: Migration, work: (session: Session) => Promise<void>): Promise<void> {
    const { principal, signal } = this.request;
    const arrival = { request: { text: file.text, principal, signal }, language: languageOf(file), readOnly: false };
    return this.sessions.run(arrival, async (session) => {
      await work(session);
      for (const warning of session.warnings) this.#warnings.add(`${file.name}: ${warning}`);
    });
  }
}

function isApplied({ text }: MigrationFile, record: MigrationRecord | undefined): boolean {
  return record !== undefined && !record.unfinished && record.digest === digestOf(text);
}

function recordOf({ name, text }: MigrationFile, { username }: Session): MigrationRecord {
  return { name, digest: digestOf(text), username, at: Date.now() };
}

/** A file may be empty, or hold only remarks, which no request may. */
function hasStatements(text: string): boolean {
  return text.split("\n").some((line) => !/^\s*(?:\/\/|--|$)/.test(line));
}

function setsParameter(step: Unit): boolean {
  return step.kind === "commands" && step.commands.every(({ kind }) => kind === "setParameter");
}

async function inFile(
  file: MigrationFile,
  work: () => Promise<void>,
  applied: readonly Migration[] = [],
): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof HopgateError)) throw error;
    const place = error.at ? `${file.name}, line ${error.at.line}, column ${error.at.column}` : file.name;
    const earlier =
      applied.length > 0 ? ` This run has applied ${applied.map((each) => each.file.name).join(", ")}.` : "";
    throw new HopgateError(error.code, `${place}: ${error.message}${earlier}`, error.at, { details: error.details });
  }
}
