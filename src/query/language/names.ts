import { HIDDEN_PREFIX, isHidden } from "../../model/algebra/build.js";
import { errorAt, type Syntax } from "./source.js";

/** Makes up variable names that no user can write. One instance serves one statement. */
export class HiddenNames {
  private count = 0;

  /** `role` shows in EXPLAIN, as in `~node1`. */
  next(role: string): string {
    return `${HIDDEN_PREFIX}${role}${++this.count}`;
  }
}

/** A variable's name as a user gave it, which must not collide with a hidden one. */
export function userVariable(name: string, syntax: Syntax): string {
  if (!isHidden(name)) return name;
  throw errorAt("INVALID_STATEMENT", `The name of a variable may not start with "${HIDDEN_PREFIX}".`, syntax);
}
