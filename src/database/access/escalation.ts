import { HopgateError } from "../../model/errors/error.js";
import { type Accounts, withInherited } from "./accounts.js";
import {
  atLevel,
  covers,
  describePermit,
  difference,
  EVERY,
  type Permit,
  type PropertyPattern,
  wholeOf,
} from "./permit.js";
import type { GraphPrivilege } from "./privileges.js";
import { listsProperties } from "./property-rules.js";
import type { Rights } from "./rights.js";

const WRITING: ReadonlySet<GraphPrivilege> = new Set(["INSERT", "UPSERT", "UPDATE"]);

/**
 * Refuses a change by which any user or policy gains what the one who makes it does not hold. It compares the rights
 * before and after, since losing a `deny` or a policy can be a gain too.
 */
export function checkNoEscalation(actor: Rights, before: Accounts, after: Accounts): void {
  if (actor.isRoot) return;
  for (const type of ["user", "policy"] as const) {
    for (const [name, { permits }] of after[type]) {
      const earlier = withInherited(before, before[type].get(name)?.permits ?? []);
      checkGain(actor, earlier, withInherited(after, permits), `give ${type} "${name}"`);
      if (type === "user") checkRulesGained(actor, name, earlier, withInherited(after, permits));
    }
  }
}

/** A role with no privilege still opens the elements that a rule gives to it. */
function checkRulesGained(actor: Rights, name: string, before: readonly Permit[], after: readonly Permit[]): void {
  const [gained] = atLevel(difference(after, before), "policy");
  const ruled = atLevel(after, "graph").find(({ graph }) => actor.isRuledOn(graph) && !actor.managesRulesOn(graph));
  if (!gained || !ruled) return;
  const cause = `the graph "${ruled.graph}" has row rules, which you may not change`;
  throw new HopgateError("FORBIDDEN", `You cannot give "${name}" the policy "${gained.policy}": ${cause}.`);
}

/** Whoever sets a user's password can act as that user. */
export function checkMayActAs(actor: Rights, name: string, accounts: Accounts): void {
  if (actor.isRoot || actor.username === name) return;
  const permits = withInherited(accounts, accounts.user.get(name)?.permits ?? []);
  checkGain(actor, [], permits, `set the password of "${name}", who has`);
}

function checkGain(actor: Rights, before: readonly Permit[], after: readonly Permit[], action: string): void {
  const refuse = (what: string): HopgateError =>
    new HopgateError("FORBIDDEN", `You cannot ${action} ${what}: you do not hold that in full yourself.`);
  const gained = difference(after, before);
  const unheld = gained.find((permit) => !holds(actor, permit));
  if (unheld) throw refuse(describePermit(unheld));

  const lost = atLevel(difference(before, after), "property");
  const lifted = lost.filter(({ privilege }) => privilege === "deny");
  const binding = lifted.find((rule) => !actor.properties.allowsAll("write", rule));
  if (binding) throw refuse(describePermit({ ...binding, privilege: "write" }));
  const opensAll = listsProperties(lost) && !listsProperties(atLevel(after, "property"));
  if (opensAll && !actor.properties.allowsAllOf("write", EVERY)) throw refuse("every property");

  const listed = atLevel(gained, "property").filter(({ privilege }) => privilege !== "deny");
  const opened = [...lifted, ...listed, ...(opensAll ? wholeOf(EVERY) : [])];
  const unseen = withinGraphsOf(after, opened).find((part) => !actor.rulesOn(part.graph).allowsAll("read", part));
  if (unseen) throw refuse(describePermit({ ...unseen, level: "property", privilege: "read" }));
}

/** A property that is opened is only a gain in the graphs on which its holder has a privilege. */
function withinGraphsOf(permits: readonly Permit[], patterns: readonly PropertyPattern[]): PropertyPattern[] {
  return atLevel(permits, "graph").flatMap(({ graph }) =>
    patterns.flatMap((pattern) => {
      if (covers(graph, pattern.graph)) return pattern;
      return pattern.graph === EVERY ? { ...pattern, graph } : [];
    }),
  );
}

/** A privilege on a graph comes with all its properties, so one who is denied any of them cannot pass it on. */
function holds(actor: Rights, permit: Permit): boolean {
  switch (permit.level) {
    case "system":
      return actor.has(permit.privilege);
    case "graph": {
      const use = WRITING.has(permit.privilege) ? "write" : "read";
      // What a privilege gives under row rules goes by its holder's name and roles, so it is not the same for two users.
      if (actor.isRuledOn(permit.graph) && !actor.managesRulesOn(permit.graph)) return false;
      return actor.hasOn(permit.graph, permit.privilege) && actor.properties.allowsAllOf(use, permit.graph);
    }
    case "property":
      return permit.privilege === "deny" || actor.properties.allowsAll(permit.privilege, permit);
    case "policy":
    case "api":
      return true;
  }
}
