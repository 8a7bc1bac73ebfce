import type { Grantee } from "../../model/algebra/command.js";
import { alreadyExists, checkName } from "../../model/definitions/naming.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { type Account, type Accounts, type Login, ROOT, withInherited } from "./accounts.js";
import { withoutTokens } from "./login/passwords.js";
import { atLevel, distinct, type Permit } from "./permit.js";

/** A draft of all users and policies. Its methods keep names unique, and policies known and free of cycles. */
export class AccountEditor implements Accounts {
  readonly user: Map<string, Account>;
  readonly policy: Map<string, Account>;

  constructor(accounts: Accounts) {
    this.user = new Map(accounts.user);
    this.policy = new Map(accounts.policy);
  }

  has({ type, name }: Grantee): boolean {
    return this[type].has(name);
  }

  /** An error suggests no other name, since the one who asks may not be allowed to list them. */
  get({ type, name }: Grantee): Account {
    const account = this[type].get(name);
    if (!account) throw unknownName(type, name, []);
    return account;
  }

  create(grantee: Grantee, account: Account = { permits: [], createdAt: Date.now() }): void {
    checkName(grantee.type, grantee.name);
    if (this.has(grantee)) throw alreadyExists(grantee.type, grantee.name);
    this[grantee.type].set(grantee.name, account);
  }

  setPermits(grantee: Grantee, permits: readonly Permit[]): void {
    requireNotRoot(grantee, "has every privilege, and cannot be given or denied any");
    const account = this.get(grantee);
    for (const { policy } of atLevel(permits, "policy")) this.get({ type: "policy", name: policy });
    const reached = atLevel(withInherited(this, permits), "policy");
    if (grantee.type === "policy" && reached.some(({ policy }) => policy === grantee.name)) {
      throw new HopgateError("INVALID_VALUE", `The policy "${grantee.name}" would include itself, which is a cycle.`);
    }
    this[grantee.type].set(grantee.name, { ...account, permits: distinct(permits) });
  }

  setLogin(name: string, login: Login): void {
    this.user.set(name, { ...this.get({ type: "user", name }), login });
  }

  rename(grantee: Grantee, name: string): void {
    requireNotRoot(grantee, "cannot be renamed");
    const { login, ...account } = this.get(grantee);
    this.create({ ...grantee, name }, login ? { ...account, login: withoutTokens(login) } : account);
    this.#remove(grantee, [{ level: "policy", policy: name }]);
  }

  /** Returns the names of the users and policies that had it. */
  drop(grantee: Grantee): string[] {
    requireNotRoot(grantee, "cannot be dropped");
    this.get(grantee);
    return this.#remove(grantee, []);
  }

  #remove({ type, name }: Grantee, replacement: readonly Permit[]): string[] {
    this[type].delete(name);
    const isReference = (permit: Permit): boolean =>
      type === "policy" && permit.level === "policy" && permit.policy === name;
    const holders: string[] = [];
    for (const accounts of [this.user, this.policy]) {
      for (const [holder, account] of accounts) {
        if (!account.permits.some(isReference)) continue;
        const permits = account.permits.flatMap((permit) => (isReference(permit) ? replacement : [permit]));
        accounts.set(holder, { ...account, permits });
        holders.push(holder);
      }
    }
    return holders;
  }
}

function requireNotRoot({ type, name }: Grantee, predicate: string): void {
  if (type === "user" && name === ROOT) throw new HopgateError("INVALID_STATEMENT", `The user root ${predicate}.`);
}
