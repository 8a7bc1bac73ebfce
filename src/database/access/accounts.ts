import type { Catalog } from "../../model/catalog/catalog.js";
import { objectsOf } from "../../model/catalog/objects.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import type { Permit } from "./permit.js";

export const ROOT = "root";

/** A user or a policy, as the catalog keeps it. */
export type Account = {
  readonly permits: readonly Permit[];
  readonly createdAt: number;
  readonly login?: Login;
};

export type Login = {
  readonly passwordHash: string;
  /** Random, and new with each password and each name. A token holds only while its user has its stamp. */
  readonly stamp: string;
  /** Tokens that were given up and have not expired yet. Being here, they end at once on every gateway. */
  readonly revoked: readonly { readonly tokenHash: string; readonly expiresAt: number }[];
};

export type Accounts = Readonly<Record<"user" | "policy", ReadonlyMap<string, Account>>>;

const byCatalog = new WeakMap<Catalog["objects"], Accounts>();

/** Root is always among the users, though it is stored only once it has a password. */
export function accountsOf(catalog: Catalog): Accounts {
  const known = byCatalog.get(catalog.objects);
  if (known) return known;
  const entries = (kind: string): [string, Account][] =>
    objectsOf(catalog, kind).map(({ name, body }) => [name, body as Account]);
  const accounts: Accounts = {
    user: new Map([[ROOT, { permits: [], createdAt: 0 }], ...entries("user")]),
    policy: new Map(entries("policy")),
  };
  byCatalog.set(catalog.objects, accounts);
  return accounts;
}

export function rootHasPassword(catalog: Catalog): boolean {
  return accountsOf(catalog).user.get(ROOT)?.login !== undefined;
}

/** The permits, with those of every policy that they lead to. */
export function withInherited(accounts: Accounts, permits: readonly Permit[]): Permit[] {
  const all = [...permits];
  const seen = new Set<string>();
  for (const permit of all) {
    if (permit.level !== "policy" || seen.has(permit.policy)) continue;
    seen.add(permit.policy);
    all.push(...(accounts.policy.get(permit.policy)?.permits ?? []));
  }
  return all;
}

export function readCatalog(adapter: StorageAdapter, signal: AbortSignal): Promise<Catalog> {
  return transact(adapter, { access: "read" }, signal, async ({ catalog }) => catalog);
}
