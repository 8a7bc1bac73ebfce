import { createHash, randomBytes } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { StorageAdapter } from "../../../storage/adapter/contract.js";
import { transact } from "../../../storage/adapter/transact.js";
import { Collection } from "../../jobs/documents.js";
import { accountsOf } from "../accounts.js";
import type { TokenHolder } from "../principal.js";
import { withoutTokens } from "./passwords.js";

const PREFIX = "hg_";
const TOKEN_BYTES = 32;
const MAX_CACHED = 10_000;
/** A restore or a failover may take a record away. */
const CACHED_MS = 5000;
const PRUNE_INTERVAL_MS = 60 * 60 * 1000;
/** Every request goes through the user's list, so past this length all the user's tokens end instead. */
const MAX_REVOKED = 1000;

/** By the hash of the token. A token is too random to guess, so a quick hash is enough. */
const TOKENS = new Collection<TokenHolder>("tokens");

export function isOwnToken(token: string): boolean {
  return token.startsWith(PREFIX);
}

/** A token's record never changes, so it can be cached. Whether it still holds is for the catalog to say. */
export class Tokens {
  readonly #holders = new LRUCache<string, TokenHolder>({ max: MAX_CACHED, ttl: CACHED_MS });
  #prunedAt = 0;

  constructor(private readonly adapter: StorageAdapter) {}

  async issue(holder: Pick<TokenHolder, "name" | "stamp" | "expiresAt">, signal: AbortSignal): Promise<string> {
    await this.#pruneNowAndThen(signal);
    const token = PREFIX + randomBytes(TOKEN_BYTES).toString("base64url");
    const record: TokenHolder = { kind: "token", ...holder, tokenHash: hashOf(token) };
    await transact(this.adapter, { access: "write" }, signal, (transaction) =>
      TOKENS.set(transaction, record.tokenHash, record, signal),
    );
    this.#holders.set(record.tokenHash, record);
    return token;
  }

  async holderOf(token: string, signal: AbortSignal): Promise<TokenHolder | undefined> {
    const tokenHash = hashOf(token);
    const cached = this.#holders.get(tokenHash);
    if (cached) return cached;
    const stored = await transact(this.adapter, { access: "read" }, signal, (transaction) =>
      TOKENS.get(transaction, tokenHash, signal),
    );
    if (stored) this.#holders.set(tokenHash, stored);
    return stored;
  }

  /** With `everywhere`, all the tokens of its user. */
  revoke({ name, stamp, tokenHash, expiresAt }: TokenHolder, everywhere: boolean, signal: AbortSignal): Promise<void> {
    return transact(this.adapter, { access: "exclusive" }, signal, async (transaction) => {
      const account = accountsOf(transaction.catalog).user.get(name);
      if (account?.login?.stamp !== stamp) return;
      const revoked = [...account.login.revoked, { tokenHash, expiresAt }].filter(
        (each) => each.expiresAt > Date.now(),
      );
      const endsAll = everywhere || revoked.length > MAX_REVOKED;
      const login = endsAll ? withoutTokens(account.login) : { ...account.login, revoked };
      await transaction.saveObject("user", name, { ...account, login }, signal);
      await TOKENS.delete(transaction, tokenHash, signal);
    });
  }

  async #pruneNowAndThen(signal: AbortSignal): Promise<void> {
    if (Date.now() - this.#prunedAt < PRUNE_INTERVAL_MS) return;
    this.#prunedAt = Date.now();
    await transact(this.adapter, { access: "write" }, signal, async (transaction) => {
      for (const { tokenHash, expiresAt } of await TOKENS.all(transaction, signal)) {
        if (expiresAt <= Date.now()) await TOKENS.delete(transaction, tokenHash, signal);
      }
    });
  }
}

function hashOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}
