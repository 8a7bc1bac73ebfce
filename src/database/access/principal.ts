import { ROOT } from "./accounts.js";

/**
 * Who sends a request. It carries no rights: those are read from the catalog that each statement sees. A library
 * caller that names no principal acts as root.
 */
export type Principal = Anonymous | Refused | NamedUser | TokenHolder | ExternalUser;

/** Came to a gateway with no token. Acts as root while root has no password, and is refused afterwards. */
interface Anonymous {
  readonly kind: "anonymous";
}

/** Came with credentials that do not hold. It can only log in. */
interface Refused {
  readonly kind: "refused";
  readonly reason: string;
}

/** A user that the calling program vouches for. */
interface NamedUser {
  readonly kind: "user";
  readonly name: string;
  /** What `claim()` reads. */
  readonly claims?: Claims;
}

type Claims = Readonly<Record<string, unknown>>;

export interface TokenHolder {
  readonly kind: "token";
  readonly name: string;
  readonly tokenHash: string;
  /** The login stamp that the user had when the token was issued. */
  readonly stamp: string;
  readonly expiresAt: number;
}

/** Vouched for by an identity provider, and not in the catalog. */
interface ExternalUser {
  readonly kind: "external";
  readonly name: string;
  readonly policies: readonly string[];
  readonly claims?: Claims;
  readonly expiresAt: number;
}

export const ANONYMOUS: Principal = { kind: "anonymous" };
export const NO_TOKEN: Refused = {
  kind: "refused",
  reason: 'Log in, and send the token in the header "Authorization: Bearer TOKEN".',
};
export const BAD_TOKEN: Refused = {
  kind: "refused",
  reason: "The token is unknown, has expired or has been revoked. Log in again.",
};

export function usernameOf(principal: Principal | undefined): string {
  return principal && "name" in principal ? principal.name : ROOT;
}

export function claimsOf(principal: Principal | undefined): Claims | undefined {
  return principal?.kind === "user" || principal?.kind === "external" ? principal.claims : undefined;
}
