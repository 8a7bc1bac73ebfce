import { LRUCache } from "lru-cache";
import type { Direction } from "../../model/algebra/pattern.js";
import type { Query } from "../../model/algebra/statement.js";
import { operatorsOf } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { heapShare, type Limits } from "../../model/limits/declarations.js";
import { checkPathDepth } from "../../model/limits/path-depth.js";
import type { Language } from "../../model/values/language.js";
import { CachedPlan } from "../../query/cache/cached-plan.js";
import type { Pushdown } from "../../query/executor/delegation.js";
import { Program } from "../../query/executor/program.js";
import { type Parsed, parse } from "../../query/language/parse.js";
import { inOneDirection } from "../../query/planner/one-direction.js";
import { preparePlan } from "../../query/planner/prepare.js";
import { readStatistics } from "../../query/planner/statistics.js";
import type { GraphReader } from "../../storage/adapter/contract.js";
import { withoutQuotedSecret } from "../access/secrets.js";
import { ResultFormat } from "./result-format.js";
import { type Unit, unitsOf } from "./script.js";

export interface Script {
  readonly language: Language;
  readonly units: readonly Unit[];
}

export interface CompiledQuery {
  readonly program: Program;
  /** Absent if the adjacency cache would not help. */
  readonly cached: CachedPlan | undefined;
  readonly format: ResultFormat;
  readonly warnings: readonly string[];
}

/** A graph or a projection, and what can run parts of a plan on it. */
export interface Source {
  readonly reader: GraphReader;
  /** The store's own reader, of which the adjacency cache holds a copy. `reader` may show less. */
  readonly stored?: GraphReader;
  readonly pushdown?: Pushdown;
  readonly usesIndexes: boolean;
  /** The way in which its edges may be followed, if not both. */
  readonly direction?: Direction;
}

/** A text's entry holds its plans too, which take up to this much for each character. */
const BYTES_PER_CHARACTER = 550;
const CACHE_LIMITS = { max: 2000, maxSize: Math.ceil(heapShare(1 / 16) / BYTES_PER_CHARACTER), maxEntrySize: 20_000 };
/** A plan is made anew after this long, because the sizes that it was ordered by may have changed. */
const PLAN_LIFETIME_MS = 30_000;

/** Keeps what was made of recent texts. Results are never kept. */
export class QueryCache {
  readonly #scripts = new LRUCache<string, Script>({ ...CACHE_LIMITS, sizeCalculation: (_, key) => key.length });
  /** A definition is immutable, so a change to it misses the cache. */
  readonly #plans = new WeakMap<Query, WeakMap<GraphDefinition, CompiledQuery & { readonly madeAt: number }>>();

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

  async compile(query: Query, source: Source, signal: AbortSignal): Promise<CompiledQuery> {
    const byGraph = this.#plans.get(query) ?? new WeakMap();
    this.#plans.set(query, byGraph);
    const cached = byGraph.get(source.reader.definition);
    if (cached && Date.now() - cached.madeAt < PLAN_LIFETIME_MS) return cached;
    const compiled = { ...(await compileQuery(query, source, signal)), madeAt: Date.now() };
    checkPathDepth(compiled.program.plan, this.limits);
    byGraph.set(source.reader.definition, compiled);
    return compiled;
  }
}

function parseDiscreetly(text: string, language: Language | undefined, limits: Limits): Parsed {
  try {
    return parse(text, language, limits);
  } catch (error) {
    throw withoutQuotedSecret(error, text);
  }
}

async function compileQuery(query: Query, source: Source, signal: AbortSignal): Promise<CompiledQuery> {
  const { reader, pushdown, usesIndexes, direction = "both" } = source;
  const needsSizes = operatorsOf(query.plan).some(({ kind }) => kind === "match");
  const statistics = await readStatistics(needsSizes ? reader : { definition: reader.definition }, usesIndexes, signal);
  const prepared = preparePlan(inOneDirection(query.plan, direction), statistics);
  const format = new ResultFormat(prepared.columns, query.result ?? {});
  const program = new Program(reader.definition, prepared, format.needs(), pushdown);
  return { program, cached: CachedPlan.of(program, program.plan), format, warnings: prepared.warnings };
}
