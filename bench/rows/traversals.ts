/** Traversals and pattern counts, against Ladybug. */
import { isDeepStrictEqual } from "node:util";
import type { Gateway, Rows } from "../graphql-server.js";
import { type Graph, sampleOf } from "../graphs.js";
import { disagreement, median, race, time } from "../measure.js";
import { duration, speedLine } from "../report.js";
import { untilWarm } from "../warmth.js";
import type { Row } from "./row.js";

const STARTS = 15;
const COLD_STARTS = 3;
const CACHE_PATIENCE_MS = 120_000;

interface Work {
  readonly name: string;
  readonly hopgate: string;
  /** Ladybug's ways to ask, of which the quickest counts. */
  readonly ladybug: readonly string[];
  readonly target?: number;
  /** A write comes before each of Hopgate's reads, and is not timed. */
  readonly write?: string;
}

interface Ends {
  readonly a: number;
  readonly b: number;
}

const FILTERS = {
  none: { name: "", gql: "", cypher: "", targets: { 3: 7, 6: 14, shortest: 20 } },
  light: {
    name: ", edge filter",
    gql: " WHERE e.w <= 50",
    cypher: " (r, n | WHERE r.w <= 50)",
    targets: { 3: 2, 6: 2, shortest: 2 },
  },
};
type Filter = (typeof FILTERS)[keyof typeof FILTERS];

function kHop(k: 3 | 6, { name, gql, cypher, targets }: Filter): Work {
  return {
    name: `nodes within ${k} hops${name}`,
    hopgate: `MATCH (a {_id: $a})-[e:Link${gql}]->{1,${k}}(b) WHERE b <> a RETURN count(DISTINCT b)`,
    ladybug: [`MATCH (a:Vertex {id: $a})-[:Link* SHORTEST 1..${k}${cypher}]->(b:Vertex) RETURN count(*)`],
    target: targets[k],
  };
}

function shortestPath({ name, gql, cypher, targets }: Filter): Work {
  return {
    name: `shortest path${name}`,
    hopgate: `MATCH p = ANY SHORTEST ({_id: $a})-[e:Link${gql}]->{1,30}({_id: $b}) RETURN path_length(p)`,
    ladybug: [`MATCH (:Vertex {id: $a})-[e:Link* SHORTEST 1..30${cypher}]->(:Vertex {id: $b}) RETURN length(e)`],
    target: targets.shortest,
  };
}

const searches = (filter: Filter): Work[] => [kHop(3, filter), kHop(6, filter), shortestPath(filter)];

const AFTER_A_WRITE: Work = {
  ...kHop(3, FILTERS.none),
  name: "nodes within 3 hops, after a write",
  target: undefined,
  // It replaces an edge, which leaves the answers as they were.
  write: "MATCH (a {_id: $a})-[e:Link]->(b) LIMIT 1 INSERT (a)-[:Link {w: e.w}]->(b) DELETE e",
};

const PATTERNS: readonly Work[] = [
  {
    name: "count of two-hop paths",
    hopgate: "MATCH ()-[:Link]->()-[:Link]->() RETURN count(*)",
    ladybug: ["MATCH (:Vertex)-[:Link]->(:Vertex)-[:Link]->(:Vertex) RETURN count(*)"],
    target: 1,
  },
  {
    name: "count of triangles",
    hopgate: "MATCH (a)-[:Link]->(b)-[:Link]->(c)-[:Link]->(a) RETURN count(*)",
    ladybug: [
      "MATCH (a:Vertex)-[:Link]->(b:Vertex)-[:Link]->(c:Vertex)-[:Link]->(a) RETURN count(*)",
      `MATCH (a:Vertex)-[e:Link]->(b:Vertex)-[f:Link]->(c:Vertex)-[g:Link]->(a)
       HINT (((a JOIN e) JOIN b) MULTI_JOIN f MULTI_JOIN g) JOIN c RETURN count(*)`,
    ],
    target: 1,
  },
];

function endsIn({ sources, targets }: Graph): Ends[] {
  const destinations = sampleOf(targets, STARTS, 2);
  return sampleOf(sources, STARTS, 1).map((a, position) => ({ a, b: destinations[position] as number }));
}

/** Each system gets only the parameters that its statement names, in its own type for a key. */
function parametersFor(text: string, ends: Ends, asKey: (node: number) => unknown): object {
  const named = Object.entries(ends).filter(([name]) => text.includes(`$${name}`));
  return Object.fromEntries(named.map(([name, node]) => [name, asKey(node)]));
}

function ask(gateway: Gateway, { name }: Graph, text: string, ends: Ends): Promise<Rows> {
  return gateway.query(name, text, parametersFor(text, ends, String));
}

async function untilCached(gateway: Gateway, graph: Graph, text: string, ends: Ends): Promise<void> {
  const cold = await untilWarm([() => ask(gateway, graph, `EXPLAIN ${text}`, ends)], CACHE_PATIENCE_MS);
  if (cold.length > 0) throw new Error(`This does not get warm: ${text}`);
}

function againstLadybug(works: readonly Work[]): Row {
  return async (site, report) => {
    const graph = site.graph("rmat");
    await site.inHopgate(graph);
    const ladybug = (await site.inLadybug(graph))();
    const allEnds = endsIn(graph);
    await site.withGateway(async (gateway) => {
      for (const { name, hopgate: text, write, target, ...work } of works.filter((each) => site.wants(each.name))) {
        await untilCached(gateway, graph, text, allEnds[0] as Ends);
        const times = await race<Ends, Rows>(name, {
          inputs: text.includes("$") ? allEnds : allEnds.slice(0, 1),
          async hopgate(ends) {
            if (write) await gateway.execute(graph.name, write, parametersFor(write, ends, String));
            return time(() => ask(gateway, graph, text, ends));
          },
          peer: work.ladybug.map(
            (cypher) => (ends) => time(() => ladybug.query(cypher, parametersFor(cypher, ends, Number))),
          ),
        });
        report(speedLine(name, "Ladybug", times, target));
      }
    });
    ladybug.close();
  };
}

export const traversals = againstLadybug([...searches(FILTERS.none), ...searches(FILTERS.light), AFTER_A_WRITE]);
export const patterns = againstLadybug(PATTERNS);

/** The first statement of a gateway that has just started, and of a Ladybug database that has just been opened. */
export const cold: Row = async (site, report) => {
  const graph = site.graph("rmat");
  await site.inHopgate(graph);
  const openLadybug = await site.inLadybug(graph);
  const readyTimes: number[] = [];
  for (const work of [kHop(3, FILTERS.none), shortestPath(FILTERS.none)].filter(({ name }) => site.wants(name))) {
    const [ours, theirs]: [number[], number[]] = [[], []];
    const cypher = work.ladybug[0] as string;
    for (const ends of endsIn(graph).slice(0, COLD_STARTS)) {
      const ladybug = openLadybug();
      const peer = await time(() => ladybug.query(cypher, parametersFor(cypher, ends, Number)));
      ladybug.close();
      await site.withGateway(async (gateway) => {
        const first = await time(() => ask(gateway, graph, work.hopgate, ends));
        const waited = await time(() => untilCached(gateway, graph, work.hopgate, ends));
        if (!isDeepStrictEqual(first.answer, peer.answer)) throw disagreement(work.name, first.answer, peer.answer);
        ours.push(first.milliseconds);
        readyTimes.push(first.milliseconds + waited.milliseconds);
      });
      theirs.push(peer.milliseconds);
    }
    report(speedLine(`cold: ${work.name}`, "Ladybug", { ours: median(ours), theirs: median(theirs) }));
  }
  if (readyTimes.length === 0) return;
  report({ work: "cold: until the cache answers", hopgate: duration(median(readyTimes)), against: "", ratio: "" });
};
