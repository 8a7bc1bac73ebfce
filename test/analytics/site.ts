import { text } from "node:stream/consumers";
import { rightsOf } from "../../src/database/access/resolve.js";
import { Analytics, type AnalyticsOptions } from "../../src/database/analytics/analytics.js";
import type { AlgorithmCall } from "../../src/database/analytics/request.js";
import { ensureDefaultGraph } from "../../src/database/commands/default-graph.js";
import { runCommand } from "../../src/database/commands/run.js";
import { Jobs } from "../../src/database/jobs/jobs.js";
import { Processes } from "../../src/database/jobs/processes.js";
import { literal } from "../../src/model/algebra/build.js";
import type { Command } from "../../src/model/algebra/command.js";
import { graphNamed, schemaNamed } from "../../src/model/catalog/lookup.js";
import type { RecordValue, Value } from "../../src/model/values/value.js";
import type { StorageAdapter } from "../../src/storage/adapter/contract.js";
import { withChangeLog } from "../../src/storage/adapter/memory-change-log.js";
import { transact } from "../../src/storage/adapter/transact.js";
import type { GraphAccess } from "../../src/storage/snapshot/delta.js";
import { Snapshots } from "../../src/storage/snapshot/snapshots.js";
import { createWriter } from "../../src/storage/writes/create-writer.js";
import { toPlain, toValue } from "../algorithms/harness.js";

export const signal = new AbortController().signal;
export const record = (plain: object) => literal(toValue(plain));

/** One gateway's services on a store, driven without the query engine. */
export class Site {
  readonly adapter;
  readonly jobs;
  readonly cache;
  readonly analytics;
  readonly processes = new Processes();

  constructor(store: StorageAdapter, options?: AnalyticsOptions) {
    this.adapter = withChangeLog(store);
    this.jobs = new Jobs(this.adapter);
    this.cache = new Snapshots(this.adapter);
    this.analytics = new Analytics(this.adapter, this.cache, options);
  }

  static async open(store: StorageAdapter, options?: AnalyticsOptions) {
    const site = new Site(store, options);
    await Promise.all([ensureDefaultGraph(site.adapter, signal), site.analytics.ready]);
    return site;
  }

  async start(command: Command) {
    return runCommand(command, {
      rights: await this.access("read", async ({ transaction }) => rightsOf(transaction.catalog, undefined)),
      ...this,
      graph: "default",
      language: "GQL",
      text: "",
      signal,
      evaluate: (expression) => (expression.kind === "literal" ? expression.value : null),
      warn() {},
    });
  }

  async command(command: Command) {
    const { job, tables } = await this.start(command);
    return { job: job && (await this.jobs.wait(job.id, signal)), table: tables?.[0] };
  }

  project(name: string, options: object = {}) {
    return this.command({ kind: "createProjection", spelling: "projection", name, options: record(options) });
  }

  write(algorithm: string, parameters: object, destination: object) {
    return this.command({
      kind: "writeAlgorithm",
      algorithm,
      parameters: record(parameters),
      destination: record(destination),
    });
  }

  access<T>(access: "read" | "exclusive", work: (access: GraphAccess) => Promise<T>) {
    return transact(this.adapter, { access, graph: "default" }, signal, (transaction) =>
      work({ transaction, graph: graphNamed(transaction.catalog, "default"), signal, written: access !== "read" }),
    );
  }

  async insertIn({ transaction, graph }: GraphAccess, kind: "node" | "edge", elements: object[]) {
    const writer = createWriter(transaction, graph, this.adapter.changeLog, signal);
    const drafts = elements.map((each) => ({ labels: ["default"], properties: toValue(each) as RecordValue }));
    await writer.insert(kind, drafts, "insert");
    await writer.finish();
  }

  insert(kind: "node" | "edge", elements: object[]) {
    return this.access("exclusive", (access) => this.insertIn(access, kind, elements));
  }

  stream(access: GraphAccess, name: string, parameters: object = {}, mode: AlgorithmCall["mode"] = "stream") {
    return this.analytics.call(
      { name, mode, projection: undefined, parameters: toValue(parameters), options: undefined },
      access,
    );
  }

  async rowsIn(access: GraphAccess, name: string, parameters?: object, mode?: AlgorithmCall["mode"]) {
    const rows: Value[] = [];
    for await (const batch of this.stream(access, name, parameters, mode)) rows.push(...batch);
    return toPlain(rows);
  }

  rows(name: string, parameters?: object, mode?: AlgorithmCall["mode"]) {
    return this.access("read", (access) => this.rowsIn(access, name, parameters, mode));
  }

  /** A property of every node, by `_id`. */
  stored(property: string) {
    return this.access("read", async ({ transaction, graph }) => {
      const found: Record<string, unknown> = {};
      for await (const nodes of transaction
        .graph(graph)
        .scan("node", schemaNamed(graph, "node", "default").id, "all", signal)) {
        for (const { id, properties } of nodes) found[id] = properties.get(property) ?? null;
      }
      return found;
    });
  }

  async file(jobId: string | undefined, name: string) {
    return text((await this.jobs.openFile(String(jobId), name, signal)).content);
  }

  async close() {
    await this.jobs.close();
    await this.analytics.close();
    await this.cache.close();
  }
}
