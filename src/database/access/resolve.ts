import { LRUCache } from "lru-cache";
import type { Catalog } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import { type Accounts, accountsOf, ROOT, rootHasPassword, withInherited } from "./accounts.js";
import type { Permit } from "./permit.js";
import { BAD_TOKEN, NO_TOKEN, type Principal, type TokenHolder } from "./principal.js";
import { Rights } from "./rights.js";
import { ruleBookOf } from "./rules/rule-book.js";

const ROOT_RIGHTS = new Rights(ROOT);
const MAX_RESOLVED = 10_000;

/** Views and their plans hang on these, so they are shared for as long as no user, policy or row rule changes. */
const resolved = new WeakMap<Accounts, LRUCache<string, Rights>>();

/** The principal's rights by this catalog. Throws `UNAUTHENTICATED` if its credentials no longer hold. */
export function rightsOf(catalog: Catalog, principal: Principal | undefined): Rights {
  if (principal === undefined) return ROOT_RIGHTS;
  switch (principal?.kind) {
    case "refused":
      throw unauthenticated(principal);
    case "anonymous":
      if (rootHasPassword(catalog)) throw unauthenticated(NO_TOKEN);
      return ROOT_RIGHTS;
    case "user":
      return rightsOfUser(catalog, principal.name);
    case "token":
      if (!tokenHolds(accountsOf(catalog), principal)) throw unauthenticated(BAD_TOKEN);
      return rightsOfUser(catalog, principal.name);
    case "external": {
      const { name, policies, expiresAt } = principal;
      if (expiresAt <= Date.now()) throw unauthenticated(BAD_TOKEN);
      const permits = policies.map((policy): Permit => ({ level: "policy", policy }));
      return remembered(catalog, JSON.stringify([name, policies]), name, permits);
    }
    default:
      // A program in JavaScript may pass anything, and a slip must not make it root.
      principal satisfies never;
      throw new HopgateError("INVALID_VALUE", 'A principal looks like { kind: "user", name: "ada" }.');
  }
}

export function unauthenticated({ reason }: { readonly reason: string }): HopgateError {
  return new HopgateError("UNAUTHENTICATED", reason);
}

function tokenHolds(accounts: Accounts, { name, stamp, tokenHash, expiresAt }: TokenHolder): boolean {
  const login = accounts.user.get(name)?.login;
  if (login?.stamp !== stamp || expiresAt <= Date.now()) return false;
  return login.revoked.every((token) => token.tokenHash !== tokenHash);
}

function rightsOfUser(catalog: Catalog, name: string): Rights {
  if (name === ROOT) return ROOT_RIGHTS;
  const account = accountsOf(catalog).user.get(name);
  if (!account) throw unauthenticated({ reason: `There is no user "${name}".` });
  return remembered(catalog, name, name, account.permits);
}

function remembered(catalog: Catalog, holder: string, name: string, permits: readonly Permit[]): Rights {
  const [accounts, ruleBook] = [accountsOf(catalog), ruleBookOf(catalog)];
  const key = `${ruleBook.key} ${holder}`;
  const known = resolved.get(accounts) ?? new LRUCache<string, Rights>({ max: MAX_RESOLVED });
  const cached = known.get(key);
  if (cached) return cached;
  const rights = new Rights(name, withInherited(accounts, permits), ruleBook);
  resolved.set(accounts, known.set(key, rights));
  return rights;
}
