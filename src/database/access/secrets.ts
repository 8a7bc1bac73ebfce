import { HopgateError, type Position } from "../../model/errors/error.js";

/** Where a password may follow. It goes by the text, so that it holds for a statement that does not parse. */
const BEFORE_PASSWORD = /\bpassword\b|\b(?:create|alter)\s+user\b|(?:[./]\s*|^[ \t]*)user\s*[(/]/im;
const EXPECTED = /^Unexpected .*(: expected .*?\.)(?: Did you mean.*)?$/s;

export const CONCEALED = "The text here is not valid. It is not quoted, since it may hold a password.";

export function mayHoldPassword(text: string): boolean {
  return BEFORE_PASSWORD.test(text);
}

function safePartOf(text: string): string | undefined {
  const found = BEFORE_PASSWORD.exec(text);
  return found ? text.slice(0, found.index + found[0].length) : undefined;
}

/** A statement as it may be listed, stored or logged: cut off where a password may follow. */
export function withoutSecrets(text: string): string {
  const safe = safePartOf(text);
  return safe === undefined ? text : `${safe} …`;
}

/** An error in reading `text`, without what it quotes if it points where a password may be. */
export function withoutQuotedSecret(error: unknown, text: string): unknown {
  const safe = safePartOf(text);
  if (safe === undefined || !(error instanceof HopgateError) || !error.at || isWithin(error.at, safe)) return error;
  if (/^The (text ends too soon|quote that opens|comment that opens)/.test(error.message)) return error;
  const expected = error.code === "SYNTAX_ERROR" ? EXPECTED.exec(error.message)?.[1] : undefined;
  return expected ? new HopgateError(error.code, `Unexpected text${expected}`, error.at) : concealed(error);
}

export function concealed({ code, at }: HopgateError): HopgateError {
  return new HopgateError(code, CONCEALED, at);
}

function isWithin({ line, column }: Position, start: string): boolean {
  const lines = start.split("\n");
  return line < lines.length || (line === lines.length && column <= [...(lines.at(-1) ?? "")].length);
}
