import type { NodePatternContext } from "../generated/GqlParser.js";
import { errorAt, present } from "../source.js";

/** What people who know Cypher or SQL type, none of which is GQL, and what to write instead. */
const HINTS: readonly (readonly [RegExp, string])[] = [
  [
    /-\[[^\][*]{0,80}\*[\d.\s]{0,20}\]-/,
    "A range of steps follows the edge, as in -[:R]->{1,3}, -[:R]->+ or -[:R]->*.",
  ],
  [/\b(?:all)?shortestPaths?\s*\(/i, "A shortest path is written p = ANY SHORTEST (a)->+(b), or with ALL SHORTEST."],
  [/\)\s?<?--(?:>?\s?\()/, "-- starts a comment. An edge is written ->, <- or -."],
  [/\bUNWIND\b/i, "UNWIND list AS x is written FOR x IN list."],
  [/\bCREATE\s*\(/i, "Nodes and edges are made with INSERT."],
  [
    /\b(?:WHERE|FILTER|AND|OR|NOT)\s+\([\w:\s]{0,80}\)\s*<?-[[>]/i,
    "A pattern as a condition is written EXISTS { (a)->(b) }.",
  ],
  [/-\[[\w\s]{0,80}:\w{1,80}\|:/, "Alternative labels are written :A|B."],
  [/\bIN\s?\([^(),]{1,80},/i, "A list is written in brackets, as in x IN [1, 2]."],
  [/\bLIKE\s?''/i, "For LIKE, use STARTS WITH, ENDS WITH, CONTAINS or =~."],
];

const QUOTED = /'[^']*'|"[^"]*"|`[^`]*`/g;
/** A longer text is not typed by hand. */
const MAX_LENGTH = 20_000;

/** A sentence to add to the syntax error of a text, or nothing. */
export function cypherHint(text: string): string {
  const code = text.slice(0, MAX_LENGTH).replace(QUOTED, "''");
  const hint = HINTS.find(([pattern]) => pattern.test(code));
  return hint ? ` ${hint[1]}` : "";
}

/** In `(a)-->(b)` the rest of the line is a comment, and what is left may well be a query that answers something else. */
export function refuseCommentAsEdge(node: NodePatternContext): void {
  const closing = present(node.stop);
  const next = closing.inputStream?.getTextFromRange(closing.stop + 1, closing.stop + " --> (".length) ?? "";
  if (/^(?:--| ?--> ?)\(/.test(next)) throw errorAt("SYNTAX_ERROR", "What follows this node is not an edge.", closing);
}
