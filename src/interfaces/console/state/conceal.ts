import { mayHoldPassword, withoutSecrets } from "../../../database/access/secrets.js";

/** It is valid in no language, so what is concealed cannot be run by mistake. */
const GAP = "…";
const QUOTED_OR_COMMENT =
  /("""[\s\S]*?(?:"""|$)|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|\/\*[\s\S]*?(?:\*\/|$)|(?:\/\/|--|#)[^\n]*|;)/s;
/** A password that lacks its quotes. */
const BARE_PASSWORD = /(\buser\b[\s\S]{0,200}\bpassword\b\s*[:=]?\s*)[^\s$,):=}][^\s,)}]*/i;
const PARAMETER_VALUE = /\bsession\s+set\b|\$\w+\s*:[^=$)]*=/i;
const QUOTE = /["']/;
const JSON_STRING = /"(?:[^"\\]|\\.)*"?(\s*:)?/gs;
const LOGIN = /\blogin\s*\(/;

export interface Source {
  /** GQL, UQL or GraphQL. */
  readonly text: string;
  /** Its parameters or variables, in JSON. */
  readonly params: string;
}

/** A source as it may be stored: with a gap for each string that may be a password, and all else as it was. */
export function conceal({ text, params }: Source): Source {
  if (!mayHoldPassword(text) && !mayHoldPassword(params) && !LOGIN.test(text)) return { text, params };
  return {
    text: concealText(text),
    params: params.replace(JSON_STRING, (string, colon) => (colon ? string : GAP)),
  };
}

/** In each statement, the strings after the word that announces a password, and those that are given to a parameter. */
function concealText(text: string): string {
  let isSecret = false;
  let isSecretInComments = false;
  const pieces = text.split(QUOTED_OR_COMMENT).map((piece, index) => {
    if (index % 2 === 0) {
      isSecret ||= mayHoldPassword(piece) || PARAMETER_VALUE.test(piece);
      isSecretInComments &&= piece.trim() === "";
      return piece.replace(BARE_PASSWORD, `$1${GAP}`);
    }
    if (piece === ";") {
      isSecret = false;
      return piece;
    }
    // A string or a run of comments may hold a whole statement.
    const safe = withoutSecrets(piece);
    const holdsOne = (end?: number): boolean => safe !== piece && QUOTE.test(piece.slice(safe.length - 2, end));
    if (QUOTE.test(piece.charAt(0))) {
      if (isSecret || holdsOne(-1)) return GAP;
      // As the key of a record, the word announces the string after it.
      isSecret = /^.password.$/i.test(piece);
      return piece;
    }
    const end = piece.startsWith("/*") ? " */" : "";
    if ((isSecret || isSecretInComments) && QUOTE.test(piece))
      return `${piece.slice(0, piece.search(QUOTE))}${GAP}${end}`;
    isSecretInComments ||= safe !== piece;
    return holdsOne() ? safe + end : piece;
  });
  return pieces.join("");
}
