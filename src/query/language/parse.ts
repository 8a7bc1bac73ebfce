import type { Statement } from "../../model/algebra/statement.js";
import { HopgateError, hasCode } from "../../model/errors/error.js";
import type { Limits } from "../../model/limits/declarations.js";
import type { Language } from "../../model/values/language.js";
import { likelyLanguage } from "./detect.js";
import { parseGql } from "./gql/parse.js";
import { parseUql } from "./uql/parse.js";

export interface Parsed {
  readonly language: Language;
  readonly statements: readonly Statement[];
}

const FRONT_ENDS: Readonly<Record<Language, (text: string, limits?: Limits) => Statement[]>> = {
  GQL: parseGql,
  UQL: parseUql,
};

/** Without `language`, the likelier one is tried first, and the other if the text is not valid in it. */
export function parse(text: string, language?: Language, limits?: Limits): Parsed {
  if (language) return { language, statements: FRONT_ENDS[language](text, limits) };
  const likely = likelyLanguage(text);
  try {
    return parse(text, likely, limits);
  } catch (error) {
    if (!hasCode(error, "SYNTAX_ERROR")) throw error;
    try {
      return parse(text, likely === "GQL" ? "UQL" : "GQL", limits);
    } catch (other) {
      throw other instanceof HopgateError ? error : other;
    }
  }
}

/** ANTLR builds its prediction tables as it parses, so the first statements would otherwise be slow. */
export function warmParsers(): void {
  parseGql(`
    MATCH p = (a:A {x: 'y'})-[e:B]->{1,2}(b)<-[:C]-() WHERE a.x > 1 AND b.y IN [$z] OR NOT b.z = 0.5
    RETURN DISTINCT b.y, count(*) AS n GROUP BY b.y ORDER BY n DESC LIMIT 1;
    INSERT (a:A {x: 1})-[:B]->(b), (c) SET a.x = a.x + 1 RETURN a`);
  parseUql(`
    find().nodes({@A.x > 1 && y == "z"}) as a
    n(a).re({@B})[:2].n(as b) as p group by b.y return b{*}, count(p) as n order by n desc limit 1;
    insert().into(@A).nodes([{x: 1}])`);
}
