import { withoutSecrets } from "../../../database/access/secrets.js";

/** With a hundred entries of history, this stays inside the browser's quota. */
const MAX_CHARACTERS = 20_000;

/** Whether a statement may be written to the browser's storage. One that may hold a password may not. */
export function isStorable({ text, params }: { readonly text: string; readonly params: string }): boolean {
  return text.length + params.length <= MAX_CHARACTERS && withoutSecrets(text) === text;
}
