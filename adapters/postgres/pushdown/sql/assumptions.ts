/**
 * Some SQL is exact only for ordinary values: sums that do not overflow, text where an open graph might hold anything.
 * It is written so that any other value makes the statement fail, and the engine then does the work itself.
 */
import { decline } from "../decline.js";

/** Counts the places where one statement relies on that. */
export class Assumptions {
  count = 0;

  constructor(readonly areAllowed: boolean) {}

  /** Marks SQL that may fail, and returns it. */
  make(sql: string): string {
    if (!this.areAllowed) return decline();
    this.count++;
    return sql;
  }

  /**
   * Fails where the condition is true, and is otherwise a null of this type. It divides by zero, since the message of
   * a failed cast would put a user's value in the server's log.
   */
  failureWhen(condition: string, sqlType: string): string {
    const failure = `(1 / CASE WHEN ${condition} THEN 0 END)`;
    return this.make(sqlType === "jsonb" ? `to_jsonb(${failure})` : `${failure}::${sqlType}`);
  }
}
