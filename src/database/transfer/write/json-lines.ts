import type { Snapshot } from "../batch.js";
import { DECLARATION_KEY } from "../declaration.js";
import { jsonMembers } from "../json-row.js";

export async function* jsonLinesOf({ declaration, batches }: Snapshot): AsyncGenerator<string> {
  yield `${JSON.stringify({ [DECLARATION_KEY]: declaration })}\n`;
  for await (const batch of batches) yield batch.rows.map((row) => `{${jsonMembers(batch, row).join(",")}}\n`).join("");
}
