import { LRUCache } from "lru-cache";
import type { Direction } from "../../model/algebra/pattern.js";
import type { Query } from "../../model/algebra/statement.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { heapShare, type Limits } from "../../model/limits/declarations.js";
import { checkPathDepth } from "../../model/limits/path-depth.js";
import type { Language } from "../../model/values/language.js";
import { type Parsed, parse } from "../../query/language/parse.js";
import { PlannedQuery } from "../../query/physical/planned-query.js";
import { inOneDirection } from "../../query/planner/one-direction.js";
import { bindQuery } from "../../query/planner/prepare.js";
import { withoutQuotedSecret } from "../access/secrets.js";
import { ResultFormat } from "./result-format.js";
import { type Unit, unitsOf } from "./script.js";

export interface Script {
  readonly language: Language;
  readonly units: readonly Unit[];
}

export interface CompiledQuery {
  readonly planned: PlannedQuery;
  readonly format: ResultFormat;
}

/** A text's entry holds its plans too, which take up to this much for each character. */
const BYTES_PER_CHARACTER = 550;
const CACHE_LIMITS = { max: 2000, maxSize: Math.ceil(heapShare(1 / 16) / BYTES_PER_CHARACTER), maxEntrySize: 20_000 };

/** Keeps what was made of recent texts. Results are never kept. */
export class QueryCache {
  readonly #scripts = new LRUCache<string, Script>({ ...CACHE_LIMITS, sizeCalculation: (_, key) => key.length });
  /** A definition is immutable, so a change to it misses the cache. */
  readonly #plans = new WeakMap<Query, WeakMap<GraphDefinition, CompiledQuery>>();

  constructor(private readonly limits: Limits) {}

  script(text: string, language: Language | undefined): Script {
    const key = `${language} ${text}`;
    const cached = this.#scripts.get(key);
    if (cached) return cached;
    const parsed = parseDiscreetly(text, language, this.limits);
    const script = { language: parsed.language, units: unitsOf(parsed.statements) };
    this.#scripts.set(key, script);
    return script;
  }

  /** `direction` is the way in which the graph's edges may be followed. */
  compile(query: Query, graph: GraphDefinition, direction: Direction = "both"): CompiledQuery {
    const byGraph = this.#plans.get(query) ?? new WeakMap<GraphDefinition, CompiledQuery>();
    this.#plans.set(query, byGraph);
    const cached = byGraph.get(graph);
    if (cached) return cached;
    const bound = bindQuery(inOneDirection(query.plan, direction), graph);
    const format = new ResultFormat(bound.columns, query.result ?? {});
    const planned = new PlannedQuery(bound, graph, format.needs(), (plan) => checkPathDepth(plan, this.limits));
    byGraph.set(graph, { planned, format });
    return { planned, format };
  }
}

function parseDiscreetly(text: string, language: Language | undefined, limits: Limits): Parsed {
  try {
    return parse(text, language, limits);
  } catch (error) {
    throw withoutQuotedSecret(error, text);
  }
}
