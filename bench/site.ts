import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Gateway, HOPGATE } from "./graphql-server.js";
import { filesOf, type Graph, type GraphFiles, rmat, social, writeFiles } from "./graphs.js";
import { time } from "./measure.js";
import { installLadybug, Ladybug } from "./peers/ladybug.js";
import { copyIntoTables } from "./peers/tables.js";
import { Child } from "./processes.js";
import { fileOf } from "./social/files.js";
import { generateNetwork } from "./social/generate.js";
import { SCHEMAS } from "./social/schema.js";
import type { Network } from "./social/workload.js";

export interface Settings {
  readonly edges: number;
  readonly people: number;
  readonly data: string;
  readonly reuse: boolean;
  readonly python: string;
  /** Only the lines whose work matches are measured. */
  readonly match: RegExp;
}

export interface ImportCost {
  readonly milliseconds: number;
  readonly peakMebibytes: number;
}

/** The graphs of one run, each loaded into a system when a row first asks for it there. */
export class Site {
  readonly #done = new Set<string>();
  readonly #graphs = new Map<string, Graph>();
  readonly #peers: string;

  constructor(
    readonly settings: Settings,
    /** The URL of the Postgres that everything uses. */
    readonly storage: string,
  ) {
    mkdirSync(join(settings.data, "loaded"), { recursive: true });
    this.#peers = join(settings.data, "peers");
  }

  wants(work: string): boolean {
    return this.settings.match.test(work);
  }

  graph(kind: "rmat" | "social", scale = 1): Graph {
    const key = `${kind} ${scale}`;
    const graph = this.#graphs.get(key) ?? { rmat, social }[kind](Math.ceil(this.settings.edges * scale));
    this.#graphs.set(key, graph);
    return graph;
  }

  async files(graph: Graph): Promise<GraphFiles> {
    const files = filesOf(graph, this.settings.data);
    await this.#once(`${graph.name} files`, () => writeFiles(graph, files));
    return files;
  }

  /** Runs `work` with a gateway that has just started, and returns that gateway's peak memory in MiB. */
  async withGateway(work: (gateway: Gateway) => Promise<unknown>, flags: readonly string[] = []): Promise<number> {
    const gateway = await Gateway.start(this.storage, flags);
    try {
      await work(gateway);
    } finally {
      await gateway.stop();
    }
    return gateway.child.peakMebibytes;
  }

  /** Replaces the graph by running `hopgate import`. */
  async import(graph: Graph): Promise<ImportCost> {
    const { nodes, edges } = (await this.files(graph)).labelled;
    return this.#import(graph.name, ["--nodes", nodes, "--edges", edges]);
  }

  async #import(name: string, input: readonly string[]): Promise<ImportCost> {
    const step = `${name} in Hopgate`;
    this.#forget(step);
    await this.withGateway((gateway) => gateway.execute("default", `FORCE DROP GRAPH IF EXISTS ${name}`));
    const child = Child.node([HOPGATE, "import", "--storage", this.storage, "--graph", name, ...input]);
    const { milliseconds } = await time(() => child.finish());
    this.#remember(step);
    return { milliseconds, peakMebibytes: child.peakMebibytes };
  }

  inHopgate(graph: Graph): Promise<void> {
    return this.#once(`${graph.name} in Hopgate`, () => this.import(graph));
  }

  inTables(graph: Graph): Promise<void> {
    return this.#once(`${graph.name} in tables`, async () =>
      copyIntoTables(this.storage, graph, await this.files(graph)),
    );
  }

  /** Returns how to open it. */
  async inLadybug(graph: Graph): Promise<() => Ladybug> {
    const path = join(this.settings.data, `${graph.name}.ladybug`);
    await this.#once("peers", () => installLadybug(this.#peers));
    await this.#once(`${graph.name} in Ladybug`, async () =>
      Ladybug.load(this.#peers, path, graph, await this.files(graph)),
    );
    return () => new Ladybug(this.#peers, path);
  }

  networkInHopgate(network: Network): Promise<void> {
    return this.#once(`${network.name} in Hopgate`, async () => {
      const directory = await this.#networkFiles(network);
      const files = SCHEMAS.map((schema) => fileOf(directory, schema));
      await this.#import(network.name, [...(network.isOpen ? ["--open"] : []), ...files]);
    });
  }

  async networkInLadybug(network: Network): Promise<Ladybug> {
    const path = join(this.settings.data, `${network.name}.ladybug`);
    await this.#once("peers", () => installLadybug(this.#peers));
    await this.#once(`${network.name} in Ladybug`, async () =>
      Ladybug.loadNetwork(this.#peers, path, await this.#networkFiles(network)),
    );
    return new Ladybug(this.#peers, path);
  }

  /** Returns their directory. */
  async #networkFiles({ people }: Network): Promise<string> {
    const directory = join(this.settings.data, `network_${people}`);
    await this.#once(`network_${people} files`, async () => generateNetwork(directory, people));
    return directory;
  }

  async #once(step: string, work: () => Promise<unknown>): Promise<void> {
    if (this.#done.has(step) || (this.settings.reuse && existsSync(this.#markOf(step)))) return;
    console.error(`Preparing ${step}`);
    this.#forget(step);
    await work();
    this.#remember(step);
  }

  #markOf(step: string): string {
    return join(this.settings.data, "loaded", step);
  }

  #forget(step: string): void {
    rmSync(this.#markOf(step), { force: true });
  }

  #remember(step: string): void {
    this.#done.add(step);
    writeFileSync(this.#markOf(step), "");
  }
}
