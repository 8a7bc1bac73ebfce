import { type Fragment, type PushdownOffer, Retraction } from "hopgate/adapter";
import { Overrun } from "../client/attempt.js";
import { explainIndexes } from "../graph/explain.js";
import { scopeOf } from "../graph/reader.js";
import type { Layout } from "../layout/layout.js";
import { unlessDeclined } from "./decline.js";
import { isAllAtOnce } from "./delivery.js";
import { type CompiledStatement, compileStatement } from "./statement.js";

/** About what a hop in bulk takes for each edge of the graph. A statement waits for no more than this many hops. */
const BULK_MS_PER_EDGE = 0.0001;
const MAX_AWAITED_HOPS = 3;

/** Answers an offer with SQL that gives exactly the engine's rows, or declines it. */
export function createPushdown(layout: Layout): (offer: PushdownOffer) => Fragment | undefined {
  return (offer) => {
    const statement = unlessDeclined(() => compileStatement(layout, offer, false));
    return statement && orInBulk(statement, layout, offer);
  };
}

function fragmentOf(statement: CompiledStatement, { graph }: PushdownOffer): Required<Fragment> {
  const { text, cells } = statement;
  const inOnePiece = { ...statement, hasFewRows: true };
  return {
    text,
    async *run(reader, inputs, signal) {
      const { channel } = scopeOf(reader);
      for await (const rows of channel.fragment(inputs.readWhole ? inOnePiece : statement, cells(inputs), signal)) {
        const values = statement.read(rows, inputs);
        if (values.length > 0) yield values;
      }
    },
    async explain(reader, inputs, signal) {
      try {
        return await explainIndexes(scopeOf(reader), graph, text, cells(inputs), signal);
      } catch (error) {
        if (error instanceof Retraction) return ["leaves these parameters to the engine"];
        throw error;
      }
    },
  };
}

/**
 * Postgres takes an open graph's labels to be independent, expects a pattern to match once, and so follows it edge by
 * edge. That is best if it touches little of the graph. Once it has taken about as long as joining whole labels would,
 * the statement is given up for one that does.
 */
function orInBulk(statement: CompiledStatement, layout: Layout, offer: PushdownOffer): Fragment {
  const [edges] = layout.tables(offer.graph, "edge").values();
  const hops = Math.min(statement.bulkHops, MAX_AWAITED_HOPS);
  if (!edges?.open || hops === 0 || !(offer.isReadToEnd || isAllAtOnce(offer.plan)))
    return fragmentOf(statement, offer);

  const patience = { table: edges.name, msPerRow: hops * BULK_MS_PER_EDGE };
  const attempt = { isTentative: statement.attempt !== undefined, patience };
  const first = fragmentOf({ ...statement, attempt }, offer);
  let second: Fragment | undefined;
  let slowInputs: string | undefined;
  return {
    text: first.text,
    async *run(reader, inputs, signal) {
      const key = (): string => JSON.stringify(statement.cells(inputs));
      try {
        if (slowInputs === undefined || slowInputs !== key()) return yield* first.run(reader, inputs, signal);
      } catch (error) {
        if (!(error instanceof Overrun)) throw error;
        slowInputs = key();
      }
      second ??= fragmentOf(unlessDeclined(() => compileStatement(layout, offer, true)) ?? statement, offer);
      yield* second.run(reader, inputs, signal);
    },
    explain: async (...call) => [...(await first.explain(...call)), "joins whole labels instead if this is slow"],
  };
}
