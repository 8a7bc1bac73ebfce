import { type Output, outputColumns, planExecution } from "../../algorithms/framework/execution.js";
import { givesElements, type Identities, rowPresenter, showColumns } from "../../algorithms/framework/presentation.js";
import { type Configured, propertiesRead } from "../../algorithms/framework/settings.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Value } from "../../model/values/value.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import type { Projection } from "../../storage/projections/projection.js";
import type { GraphAccess } from "../../storage/snapshot/delta.js";
import { memoryOfProcess } from "../../storage/snapshot/process-memory.js";
import type { Snapshots } from "../../storage/snapshot/snapshots.js";
import { checkAlgorithmReads } from "../access/algorithms.js";
import type { GraphView } from "../access/graph-view.js";
import type { RuleTester } from "../access/rules/tester.js";
import { visiblePart } from "../access/rules/visible-part.js";
import { projectionNamed } from "../projections/stored-projection.js";
import { addLastKnown } from "./last-known.js";
import { Library } from "./library.js";
import { Projections } from "./projections.js";
import { type AlgorithmCall, outputOfCall, type Request, readRequest } from "./request.js";
import { ThreadPool } from "./workers/pool.js";
import { Run } from "./workers/run.js";

export interface AnalyticsOptions {
  /** How many bytes all projections together may take. The default is half of the memory that the process may use. */
  readonly memoryBudget?: number;
  /** Modules whose default export is an algorithm. Each is loaded on this thread and on every worker. */
  readonly algorithms?: readonly URL[];
}

/** Runs algorithms, and holds the projections that they run on. */
export class Analytics {
  readonly library = new Library();
  readonly projections: Projections;
  /** Settles once the embedding program's algorithms are loaded. */
  readonly ready: Promise<unknown>;
  private readonly pool = new ThreadPool();

  constructor(adapter: StorageAdapter, snapshots: Snapshots, options: AnalyticsOptions = {}) {
    this.projections = new Projections(adapter, snapshots, options.memoryBudget ?? memoryOfProcess() / 2);
    this.ready = Promise.all((options.algorithms ?? []).map((module) => this.library.register(module)));
  }

  /**
   * The results in batches, computed no faster than they are taken. Each is a record of {@link columnsOf}, or if
   * there are none, a path or a list of one node. `source` defines what the statement reads those elements from.
   */
  async *call(
    call: AlgorithmCall,
    access: GraphAccess,
    view?: GraphView,
    source: GraphDefinition = access.graph,
    tester?: RuleTester,
  ): AsyncGenerator<readonly Value[]> {
    const { request, output } = this.read(call);
    const { configured } = request;
    const projection = await this.projectionFor(request, access, view, tester);
    const { run, identities } = await this.start(configured, projection, [output], access.signal);
    try {
      const naming = configured.common.return_id_uuid ?? "uuid";
      const columns = outputColumns(configured, output);
      const present = rowPresenter(columns, naming, identities);
      const mayBeGone = givesElements(columns) && request.projection !== undefined && source !== projection.definition;
      for await (const rows of run.rows(0)) {
        const results = rows.map(present);
        if (mayBeGone) for (const result of results) addLastKnown(result, projection, source);
        yield results;
      }
    } finally {
      run.stop();
    }
  }

  columnsOf(call: AlgorithmCall): readonly string[] {
    const { request, output } = this.read(call);
    const columns = outputColumns(request.configured, output);
    const naming = request.configured.common.return_id_uuid ?? "uuid";
    return givesElements(columns) ? [] : showColumns(columns, naming).map(({ name }) => name);
  }

  /** With `view`, it refuses a run that would read what the view hides. With `tester`, it has only what that user's rules allow. */
  async projectionFor(
    request: Request,
    access: GraphAccess,
    view?: GraphView,
    tester?: RuleTester,
  ): Promise<Projection> {
    const whole = await this.sharedProjection(request, access, view);
    return tester ? visiblePart(whole, tester, access.signal) : whole;
  }

  private async sharedProjection(request: Request, access: GraphAccess, view?: GraphView): Promise<Projection> {
    const references = propertiesRead(request.configured);
    if (request.projection === undefined) {
      checkAlgorithmReads(references, access.graph, view);
      return this.projections.current(references, access);
    }
    const projection = await this.projections.named(projectionNamed(access.graph, request.projection), access);
    checkAlgorithmReads(references, projection.definition, view);
    return projection;
  }

  /** The caller must stop the run. */
  async start(
    configured: Configured,
    projection: Projection,
    outputs: readonly Output[],
    signal: AbortSignal,
  ): Promise<{ run: Run; identities: Identities }> {
    const execution = planExecution(configured, projection, outputs);
    const run = await Run.start(this.pool, this.library.addressOf(configured.algorithm), execution, signal);
    return {
      run,
      identities: {
        topology: execution.topology,
        idAt: projection.hasIds ? (node) => projection.idAt(node) : undefined,
      },
    };
  }

  close(): Promise<void> {
    this.projections.close();
    return this.pool.close();
  }

  private read(call: AlgorithmCall): { request: Request; output: Output } {
    const request = readRequest(this.library.named(call.name), call.parameters, call.projection);
    return { request, output: outputOfCall(call, request) };
  }
}
