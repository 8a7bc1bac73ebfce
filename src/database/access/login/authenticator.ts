import { HopgateError } from "../../../model/errors/error.js";
import type { StorageAdapter } from "../../../storage/adapter/contract.js";
import { transact } from "../../../storage/adapter/transact.js";
import type { Logger } from "../../monitoring/logger.js";
import { accountsOf, ROOT, readCatalog, rootHasPassword } from "../accounts.js";
import { ANONYMOUS, BAD_TOKEN, NO_TOKEN, type Principal } from "../principal.js";
import { rightsOf } from "../resolve.js";
import type { AccessWatch } from "../watch.js";
import { LoginAttempts } from "./attempts.js";
import { type JwtOptions, JwtVerifier } from "./jwt.js";
import { newLogin, passwordMatches } from "./passwords.js";
import { isOwnToken, Tokens } from "./tokens.js";

export const DEFAULT_TOKEN_LIFETIME_MS = 12 * 60 * 60 * 1000;

const BEARER = /^Bearer +(\S+)$/i;
const NOT_BEARER: Principal = { kind: "refused", reason: 'The Authorization header must be "Bearer TOKEN".' };

export interface LoginOptions {
  /** How long a token from `login` holds. The default is 12 hours. */
  readonly tokenLifetimeMs?: number;
  readonly jwt?: JwtOptions;
}

export interface LoginSession {
  readonly token: string;
  readonly expiresAt: number;
}

/** Turns credentials into principals. */
export class Authenticator {
  readonly #tokens: Tokens;
  readonly #attempts = new LoginAttempts();
  readonly #jwt: JwtVerifier | undefined;
  readonly #lifetimeMs: number;
  /** Root's password can change but never be removed, so once this is true it needs no reading. */
  #secured = false;

  constructor(
    private readonly adapter: StorageAdapter,
    private readonly accessWatch: Pick<AccessWatch, "review">,
    options: LoginOptions,
    logger: Logger,
  ) {
    this.#tokens = new Tokens(adapter);
    this.#jwt = options.jwt && new JwtVerifier(options.jwt, logger);
    this.#lifetimeMs = options.tokenLifetimeMs ?? DEFAULT_TOKEN_LIFETIME_MS;
    if (!(Number.isFinite(this.#lifetimeMs) && this.#lifetimeMs > 0)) {
      throw new HopgateError("INVALID_VALUE", `tokenLifetimeMs must be a number above 0, not ${this.#lifetimeMs}.`);
    }
  }

  /** Whether root has a password. */
  async isSecured(signal: AbortSignal): Promise<boolean> {
    if (!this.#secured && rootHasPassword(await readCatalog(this.adapter, signal))) this.#secured = true;
    return this.#secured;
  }

  /** Gives root a password, unless it has one. */
  async secure(password: string, signal: AbortSignal): Promise<void> {
    if (await this.isSecured(signal)) return;
    const account = { permits: [], createdAt: Date.now(), login: await newLogin(password) };
    await transact(this.adapter, { access: "exclusive" }, signal, async (transaction) => {
      if (!rootHasPassword(transaction.catalog)) await transaction.saveObject("user", ROOT, account, signal);
    });
  }

  /** Bad credentials give a principal that is refused wherever it is used, so that its client can still log in. */
  async principalOf(authorization: string | undefined, signal: AbortSignal): Promise<Principal> {
    if (!authorization) return this.#secured ? NO_TOKEN : ANONYMOUS;
    const token = BEARER.exec(authorization)?.[1];
    if (token === undefined) return NOT_BEARER;
    if (isOwnToken(token)) return (await this.#tokens.holderOf(token, signal)) ?? BAD_TOKEN;
    return this.#jwt?.principalOf(token) ?? BAD_TOKEN;
  }

  /** Throws `UNAUTHENTICATED` unless the principal's credentials hold now. */
  async verify(principal: Principal, signal: AbortSignal): Promise<void> {
    rightsOf(await readCatalog(this.adapter, signal), principal);
  }

  async logIn(name: string, password: string, address: string, signal: AbortSignal): Promise<LoginSession> {
    const stamp = await this.#attempts.run(address, name, async () => {
      const login = accountsOf(await readCatalog(this.adapter, signal)).user.get(name)?.login;
      return (await passwordMatches(password, login)) ? login?.stamp : undefined;
    });
    if (stamp === undefined) throw new HopgateError("UNAUTHENTICATED", "The username or the password is wrong.");
    const expiresAt = Date.now() + this.#lifetimeMs;
    return { token: await this.#tokens.issue({ name, stamp, expiresAt }, signal), expiresAt };
  }

  /** Returns whether there was a token to revoke: a JWT is its provider's, and an anonymous caller has none. */
  async logOut(principal: Principal, everywhere: boolean, signal: AbortSignal): Promise<boolean> {
    await this.verify(principal, signal);
    if (principal.kind !== "token") return false;
    await this.#tokens.revoke(principal, everywhere, signal);
    await this.accessWatch.review();
    return true;
  }
}
