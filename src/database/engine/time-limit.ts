/** Node runs a timer with any longer delay at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** A countdown that can be paused, so that waiting for a slow client or for a job does not count as work. */
export class TimeLimit {
  /** How long it has run in all, up to its last pause. */
  elapsedMs = 0;
  #remaining: number;
  #resumedAt = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly milliseconds: number,
    private readonly expire: () => void,
  ) {
    this.#remaining = milliseconds;
  }

  restart(): void {
    this.pause();
    this.#remaining = this.milliseconds;
    this.resume();
  }

  resume(): void {
    if (this.#timer || this.#remaining > MAX_DELAY_MS) return;
    this.#resumedAt = performance.now();
    this.#timer = setTimeout(this.expire, Math.max(0, this.#remaining));
  }

  pause(): void {
    if (!this.#timer) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const elapsedMs = performance.now() - this.#resumedAt;
    this.#remaining -= elapsedMs;
    this.elapsedMs += elapsedMs;
  }
}
