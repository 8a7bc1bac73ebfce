import { HopgateError } from "../../model/errors/error.js";
import { describeLimit, type Limits } from "../../model/limits/declarations.js";

/** What an object or a list, and any item, takes by the time that it has been parsed, checked and made a value. */
const BYTES_PER_CONTAINER = 400;
const BYTES_PER_ITEM = 60;

/** Refuses JSON that would take more memory than a statement may. `[{},{},…]` takes 150 times its length. */
export function checkJsonSize(text: string, limits: Limits): void {
  if (text.length * BYTES_PER_CONTAINER <= limits.maxMemoryBytes) return;
  let bytes = 0;
  let isInString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += character === "\\" ? 1 : 0;
    else if (character === ",") bytes += BYTES_PER_ITEM;
    else if (character === "{" || character === "[") bytes += BYTES_PER_CONTAINER;
  }
  if (bytes <= limits.maxMemoryBytes) return;
  const message = `The variables need more memory than the limit of ${describeLimit(limits, "maxMemoryBytes")}.`;
  throw new HopgateError("LIMIT_EXCEEDED", `${message} Send them in parts, or use an import.`);
}
