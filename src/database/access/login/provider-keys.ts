import { createRemoteJWKSet, errors, type JWTVerifyGetKey } from "jose";
import { HopgateError } from "../../../model/errors/error.js";
import type { Logger } from "../../monitoring/logger.js";

const REFRESH_AFTER_MS = 10 * 60_000;
/** How long the last keys serve while the provider is down. One that it has withdrawn holds no longer than this. */
const USABLE_FOR_MS = 24 * 60 * 60_000;
/** The least time from one fetch to the next, so that no caller can make the gateway flood the provider. */
const PAUSE_MS = { afterSuccess: 30_000, afterFailure: 5000 };

/** The keys that an identity provider publishes. */
export class ProviderKeys {
  readonly #remote: ReturnType<typeof createRemoteJWKSet>;
  #fetchedAt = -Infinity;
  #nextFetchAt = -Infinity;
  #fetching: Promise<void> | undefined;
  #isDown = false;

  constructor(
    private readonly url: URL,
    private readonly logger: Logger,
  ) {
    this.#remote = createRemoteJWKSet(url, { cacheMaxAge: Infinity, cooldownDuration: Infinity });
  }

  /** Runs `verify` on the keys, and again on new ones if none fits. Throws `BUSY` if the provider may have one that does. */
  async use<T>(verify: (keys: JWTVerifyGetKey) => Promise<T>): Promise<T> {
    const isUsable = (): boolean => Date.now() - this.#fetchedAt < USABLE_FOR_MS;
    if (Date.now() - this.#fetchedAt > REFRESH_AFTER_MS) {
      const refreshed = this.#refresh();
      // A provider that is down may take seconds to fail.
      if (!this.#isDown || !isUsable()) await refreshed;
    }
    if (!isUsable()) throw unavailable();
    try {
      return await verify(this.#remote);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
      await this.#refresh();
      if (this.#isDown) throw unavailable();
      return verify(this.#remote);
    }
  }

  async #refresh(): Promise<void> {
    if (Date.now() >= this.#nextFetchAt) this.#fetching ??= this.#fetch();
    await this.#fetching;
  }

  /** Logs only a change, so that an outage is two lines. */
  async #fetch(): Promise<void> {
    const url = this.url.origin + this.url.pathname;
    try {
      await this.#remote.reload();
      if (this.#isDown) this.logger.warn({ url }, "identity provider's keys available again");
      [this.#isDown, this.#fetchedAt] = [false, Date.now()];
    } catch (error) {
      if (!this.#isDown) this.logger.error({ url, reason: reasonOf(error) }, "identity provider's keys unavailable");
      this.#isDown = true;
    }
    this.#nextFetchAt = Date.now() + (this.#isDown ? PAUSE_MS.afterFailure : PAUSE_MS.afterSuccess);
    this.#fetching = undefined;
  }
}

/** A failed `fetch` says only that it failed, and has the reason in its cause. */
function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause instanceof Error ? `${error.message}: ${error.cause.message}` : error.message;
}

function unavailable(): HopgateError {
  return new HopgateError(
    "BUSY",
    "The token cannot be checked: the identity provider's keys could not be fetched. Try again.",
  );
}
