import { matchesTerm, wantedTerms } from "./match.js";
import type { TextQuery, TextTerm } from "./text-query.js";

/** How soon repeats of a term stop adding to the score. */
const SATURATION = 1.2;
/** How much a long text is marked down. */
const LENGTH_WEIGHT = 0.75;

/** BM25 relevance for one query. `add` every indexed text first, then `score` any of them. */
export class RelevanceScorer {
  private texts = 0;
  private tokens = 0;
  private readonly terms: readonly TextTerm[];
  /** For each term, how many texts have it. */
  private readonly textsWithTerm: number[];

  constructor(query: TextQuery) {
    this.terms = wantedTerms(query);
    this.textsWithTerm = this.terms.map(() => 0);
  }

  add(tokens: readonly string[]): void {
    this.texts += 1;
    this.tokens += tokens.length;
    for (const [i, frequency] of this.frequencies(tokens).entries()) {
      if (frequency > 0) this.textsWithTerm[i] = (this.textsWithTerm[i] as number) + 1;
    }
  }

  score(tokens: readonly string[]): number {
    if (this.tokens === 0) return 0;
    const relativeLength = (tokens.length * this.texts) / this.tokens;
    const damping = SATURATION * (1 - LENGTH_WEIGHT + LENGTH_WEIGHT * relativeLength);
    let score = 0;
    for (const [i, frequency] of this.frequencies(tokens).entries()) {
      const having = this.textsWithTerm[i] as number;
      const rarity = Math.log(1 + (this.texts - having + 0.5) / (having + 0.5));
      score += (rarity * frequency * (SATURATION + 1)) / (frequency + damping);
    }
    return score;
  }

  private frequencies(tokens: readonly string[]): number[] {
    return this.terms.map((term) => tokens.filter((token) => matchesTerm(term, token)).length);
  }
}
