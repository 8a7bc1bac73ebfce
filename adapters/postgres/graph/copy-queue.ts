import type { Connection } from "../client/connection.js";
import type { Statement } from "../client/wire.js";
import { CopyBuffer } from "./copy-buffer.js";

const SEND_LENGTH = 1024 * 1024;
/** While Postgres is busy, lines gather up to this length before the caller has to wait. */
const MAX_LENGTH = 8 * SEND_LENGTH;

/** Gathers small batches into large `COPY`s. Postgres takes in one while the caller prepares the next. */
export class CopyQueue {
  private readonly lines = new Map<string, CopyBuffer>();
  private readonly followers: Statement[] = [];
  private length = 0;
  private isBusy = false;
  private inFlight: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly connection: Connection,
    private readonly signal: AbortSignal,
  ) {}

  /** `write` adds lines for this `COPY` statement, and `followers` run after they are in. */
  async add(copy: string, write: (lines: CopyBuffer) => void, followers: readonly Statement[]): Promise<void> {
    const lines = this.lines.get(copy) ?? new CopyBuffer();
    this.lines.set(copy, lines);
    const before = lines.length;
    write(lines);
    this.followers.push(...followers);
    this.length += lines.length - before;
    if (this.length >= (this.isBusy ? MAX_LENGTH : SEND_LENGTH)) await this.send();
  }

  /** When this returns, any later call on the connection sees the lines. It does not wait for the last of them. */
  async send(): Promise<void> {
    for (const [copy, lines] of this.lines) {
      await this.start(() => this.connection.copy(copy, lines.bytes, this.signal));
    }
    const followers = this.followers.splice(0);
    if (followers.length > 0) await this.start(() => this.connection.pipeline(followers, this.signal));
    this.lines.clear();
    this.length = 0;
  }

  async drain(): Promise<void> {
    await this.send();
    await this.inFlight;
  }

  private async start(work: () => Promise<unknown>): Promise<void> {
    await this.inFlight;
    this.isBusy = true;
    this.inFlight = work().finally(() => {
      this.isBusy = false;
    });
    // The next call reports a failure, and the caller may give up before making one.
    this.inFlight.catch(() => undefined);
  }
}
