import { totalmem } from "node:os";

/** The bytes that this process may use, in a container too. Default budgets are shares of it. */
export function memoryOfProcess(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
