/** How often a gateway tells the others that its work goes on. */
export const DEFAULT_HEARTBEAT_MS = 1000;

/** After this many missed beats, a gateway is taken to be dead. */
const MISSED_BEATS = 10;

export function isRecent(lastBeatAt: number, heartbeatMs: number): boolean {
  return Date.now() - lastBeatAt < heartbeatMs * MISSED_BEATS;
}

/**
 * Calls `beat` at intervals, without keeping the process alive. A beat is skipped while the last one still waits for
 * storage, and one that fails is made up for by the next.
 */
export class Heartbeat {
  private readonly timer: NodeJS.Timeout;
  private beating: Promise<void> | undefined;

  constructor(intervalMs: number, beat: () => Promise<void>) {
    this.timer = setInterval(() => {
      this.beating ??= beat()
        .catch(() => undefined)
        .finally(() => {
          this.beating = undefined;
        });
    }, intervalMs).unref();
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.beating;
  }
}
