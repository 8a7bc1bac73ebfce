import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import type { ElementKind } from "../../model/values/element.js";
import type { Transaction } from "../../storage/adapter/contract.js";
import { accountsOf } from "./accounts.js";
import { covers, distinct, PARTS, type Permit } from "./permit.js";
import type { Rights } from "./rights.js";

/** A graph, a schema or a property got another name. `within` is the new names of what holds it, outermost first. */
interface Rename {
  readonly element?: ElementKind;
  readonly within: readonly string[];
  readonly from: string;
  readonly to: string;
}

/** Permits go by name, so they are rewritten along with a definition. Otherwise a rename would undo a `deny`. */
export async function followRenames(
  transaction: Transaction,
  [before, after]: readonly [GraphDefinition, GraphDefinition],
  actor: Rights,
  signal: AbortSignal,
): Promise<void> {
  for (const rename of renamesBetween(before, after)) {
    refuseGain(actor, rename);
    const accounts = accountsOf(transaction.catalog);
    for (const type of ["user", "policy"] as const) {
      for (const [name, account] of accounts[type]) {
        if (!account.permits.some((permit) => names(permit, rename, rename.from))) continue;
        const permits = distinct(account.permits.flatMap((permit) => followed(permit, rename)));
        await transaction.saveObject(type, name, { ...account, permits }, signal);
      }
    }
  }
}

function renamesBetween(before: GraphDefinition, after: GraphDefinition): Rename[] {
  const candidates: Rename[] = [{ within: [], from: before.name, to: after.name }];
  for (const { kind: element, id, name, properties } of after.schemas) {
    const old = before.schemas.find((schema) => schema.kind === element && schema.id === id);
    candidates.push({ element, within: [after.name], from: old?.name ?? name, to: name });
    for (const property of properties) {
      const from = old?.properties.find((each) => each.id === property.id)?.name ?? property.name;
      candidates.push({ element, within: [after.name, name], from, to: property.name });
    }
  }
  return candidates.filter(({ from, to }) => from !== to);
}

function pathOf(permit: Permit): string[] {
  if (permit.level === "property") return PARTS.map((part) => permit[part]);
  return permit.level === "graph" ? [permit.graph] : [];
}

/** Whether the permit has exactly this name in the place of what is renamed. */
function names(permit: Permit, { element, within }: Rename, name: string): boolean {
  if (element && permit.level === "property" && permit.element !== element) return false;
  const path = pathOf(permit);
  return path[within.length] === name && within.every((outer, depth) => covers(path[depth] ?? "", outer));
}

/** A permit that names more than the renamed thing stays, beside one for the new name. */
function followed(permit: Permit, rename: Rename): Permit[] {
  if (!names(permit, rename, rename.from)) return [permit];
  const parts = [...rename.within, rename.to].map((name, depth) => [PARTS[depth], name]);
  const renamed: Permit = { ...permit, ...Object.fromEntries(parts) };
  const isExact = rename.within.every((outer, depth) => pathOf(permit)[depth] === outer);
  return isExact ? [renamed] : [permit, renamed];
}

function refuseGain(actor: Rights, rename: Rename): void {
  const gives = (permit: Permit): boolean => permit.level !== "property" || permit.privilege !== "deny";
  if (!actor.permits.some((permit) => gives(permit) && names(permit, rename, rename.to))) return;
  const message = `You may not rename "${rename.from}" to "${rename.to}": you have privileges under that name.`;
  throw new HopgateError("FORBIDDEN", message);
}
