/** Lets one writer in at a time, in order of arrival. One that is aborted leaves the queue. */
export class WriterLock {
  private held = false;
  private readonly waiting = new Set<() => void>();

  async acquire(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.held) await this.waitForTurn(signal);
    this.held = true;
  }

  /** The lock passes straight to the next writer, so a newcomer cannot slip in between. */
  release(): void {
    const [admitNext] = this.waiting;
    if (admitNext) admitNext();
    else this.held = false;
  }

  private waitForTurn(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        this.waiting.delete(admit);
        signal.removeEventListener("abort", giveUp);
        resolve();
      };
      const giveUp = (): void => {
        this.waiting.delete(admit);
        reject(signal.reason);
      };
      this.waiting.add(admit);
      signal.addEventListener("abort", giveUp, { once: true });
    });
  }
}
