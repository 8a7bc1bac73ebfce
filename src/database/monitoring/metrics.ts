import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";

const SECONDS_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

const GAUGES = {
  requests_running: "Requests that are running.",
  requests_queued: "Requests that wait for their turn.",
  subscriptions_open: "Open subscriptions.",
  statement_memory_bytes: "The estimated memory that running statements hold.",
  adjacency_cache_bytes: "The memory of the snapshot that statements run on.",
} as const;

/** How to read each gauge. They are read only when somebody asks for the metrics. */
export type Gauges = Readonly<Record<keyof typeof GAUGES, () => number>>;

export const METRICS_MEDIA_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

/** Node's own metrics cannot be stopped, so they start with the first scrape and all databases share them. */
let processMetrics: Registry | undefined;

/** No label holds the name of a user or a graph, so the series are few and tell nothing private. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #requests = this.#counter("requests", "Requests that have ended, by error code or OK.", ["code"]);
  readonly #slow = this.#counter("slow_requests", "Requests that were logged as slow.");
  readonly #faults = this.#counter("faults", "Unexpected errors.");
  readonly #replicaReads = this.#counter("replica_reads", "Transactions that ran on the replica.");
  readonly #durations = new Histogram({
    name: "hopgate_request_duration_seconds",
    help: "How long requests worked.",
    labelNames: ["access"],
    buckets: SECONDS_BUCKETS,
    registers: [this.#registry],
  });

  constructor(gauges: Gauges) {
    for (const [name, help] of Object.entries(GAUGES)) {
      const collect = (): void => gauge.set(gauges[name as keyof Gauges]());
      const gauge = new Gauge({ name: `hopgate_${name}`, help, collect, registers: [this.#registry] });
    }
  }

  countRequest(code: string): void {
    this.#requests.inc({ code });
  }

  timeRequest(access: string, milliseconds: number, isSlow: boolean): void {
    this.#durations.observe({ access }, milliseconds / 1000);
    if (isSlow) this.#slow.inc();
  }

  countFault(): void {
    this.#faults.inc();
  }

  countReplicaRead(): void {
    this.#replicaReads.inc();
  }

  /** In Prometheus's text format. */
  text(): Promise<string> {
    if (!processMetrics) {
      processMetrics = new Registry();
      collectDefaultMetrics({ register: processMetrics });
    }
    return Registry.merge([this.#registry, processMetrics]).metrics();
  }

  #counter(name: string, help: string, labelNames: readonly string[] = []): Counter {
    return new Counter({ name: `hopgate_${name}_total`, help, labelNames, registers: [this.#registry] });
  }
}
