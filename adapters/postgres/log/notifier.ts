import { setTimeout as sleep } from "node:timers/promises";
import type { Pool } from "../client/pool.js";
import { integerArrayCell } from "../client/wire.js";

const CHANNEL = "hopgate";
const PAUSE_MS = 10;
/** A silent connection must not hold back all later notifications. */
const TIMEOUT_MS = 5000;

/**
 * Wakes the readers of the change log, here and on other gateways. It notifies after the commit, because a `NOTIFY`
 * inside a transaction makes all such commits wait for each other. Readers also poll, so failures are ignored.
 */
export class Notifier {
  private readonly listeners = new Set<{ readonly listener: (graphId: number) => void }>();
  private readonly unsent = new Set<number>();
  private sending: Promise<void> | undefined;
  private isListening = false;

  constructor(
    private readonly pool: Pool,
    private readonly namespace: string,
  ) {}

  watch(listener: (graphId: number) => void): () => void {
    const entry = { listener };
    this.listeners.add(entry);
    if (!this.isListening) this.listen();
    return () => this.listeners.delete(entry);
  }

  announce(graphId: number): void {
    this.wake(graphId);
    this.unsent.add(graphId);
    this.sending ??= this.send();
  }

  /** Waits until other gateways have been told. */
  async flush(): Promise<void> {
    await this.sending;
  }

  private listen(): void {
    this.isListening = true;
    const receive = (payload: string): void => {
      const [namespace, graphId] = payload.split(" ");
      if (namespace === this.namespace) this.wake(Number(graphId));
    };
    this.pool.listen(CHANNEL, receive).catch(() => {
      this.isListening = false;
    });
  }

  private wake(graphId: number): void {
    for (const { listener } of this.listeners) listener(graphId);
  }

  /** A burst of commits shares a few notifications. */
  private async send(): Promise<void> {
    while (this.unsent.size > 0) {
      const parameters = [CHANNEL, this.namespace, integerArrayCell([...this.unsent])];
      this.unsent.clear();
      const text = "SELECT pg_notify($1, $2 || ' ' || graph_id) FROM unnest($3::int[]) AS graph_id";
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      await this.pool.use(signal, (connection) => connection.query(text, parameters, signal)).catch(() => undefined);
      await sleep(PAUSE_MS);
    }
    this.sending = undefined;
  }
}
