/** Loading, memory, and how both grow with the graph. */
import { open } from "../../src/database/engine/open.js";
import type { Graph } from "../graphs.js";
import { disagreement, median, time } from "../measure.js";
import { copyIntoTables } from "../peers/tables.js";
import { costLine, duration, figure } from "../report.js";
import type { Site } from "../site.js";
import { ALGORITHMS, project } from "./algorithms.js";
import type { Row } from "./row.js";

const REPEATS = 3;
const MOST_IMPORT_RATIO = 1.5;
const MOST_BYTES_AN_EDGE = 32;
const LARGE_SCALE = 10;
const MOST_GROWTH = { time: 13, memory: 11, flatMemory: 1.5 };
/** Streaming the larger graph takes longer than a statement may by default. */
const PATIENT = ["--timeout", "3600"];

const mebibytes = (size: number): string => `${figure(size)} MiB`;

export const importing: Row = async (site, report) => {
  const graph = site.graph("rmat");
  const [ours, theirs]: [number[], number[]] = [[], []];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    ours.push((await site.import(graph)).milliseconds);
    theirs.push(await copyIntoTables(site.storage, graph, await site.files(graph)));
  }
  await site.withGateway(async (gateway) => {
    const [[count] = []] = await gateway.query(graph.name, "MATCH ()-[e]->() RETURN count(e)");
    if (count !== graph.sources.length) throw disagreement("the import", count, graph.sources.length);
  });
  report(costLine("import", "COPY and indexes", { ours: median(ours), theirs: median(theirs) }, MOST_IMPORT_RATIO));
};

/** Adds up the lengths of the snapshot's arrays, for both directions, which only a program in its process can see. */
export const memory: Row = async (site, report) => {
  const graph = site.graph("rmat");
  await site.inHopgate(graph);
  const database = await open(site.storage, { snapshot: "always" });
  try {
    const { cache } = database.services;
    const bytesAnEdgeFor = async (text: string): Promise<number> => {
      await database.query({ graph: graph.name, text });
      return cache.bytes / graph.sources.length;
    };
    await bytesAnEdgeFor("MATCH (a)-[:Link]->()-[:Link]->() RETURN count(DISTINCT a)");
    const topology = await bytesAnEdgeFor("MATCH (a)<-[:Link]-()<-[:Link]-() RETURN count(DISTINCT a)");
    const all = await bytesAnEdgeFor("MATCH ({_id: '0'})-[:Link]->{1,2}(b) RETURN count(DISTINCT b)");
    const target = { text: `at most ${MOST_BYTES_AN_EDGE}`, holds: topology <= MOST_BYTES_AN_EDGE };
    report({
      work: "topology in the snapshot, bytes an edge",
      hopgate: figure(topology),
      against: "",
      ratio: "",
      target,
    });
    report({ work: "the same with the nodes' `_id`s, estimated", hopgate: figure(all), against: "", ratio: "" });
  } finally {
    await database.close();
  }
};

interface Cost {
  readonly work: string;
  readonly amount: number;
  readonly kind: keyof typeof MOST_GROWTH;
}

async function costsOf(site: Site, graph: Graph): Promise<Cost[]> {
  const imported = await site.import(graph);
  const costs: Cost[] = [
    { work: "import", amount: imported.milliseconds, kind: "time" },
    { work: "import, peak memory", amount: imported.peakMebibytes, kind: "flatMemory" },
  ];
  const streaming = await site.withGateway(async (gateway) => {
    const count = await gateway.stream(graph.name, "MATCH ()-[e]->() RETURN e._uuid, e.w");
    if (count !== graph.sources.length) throw disagreement("the stream", count, graph.sources.length);
  }, PATIENT);
  costs.push({ work: "stream of all edges, peak memory", amount: streaming, kind: "flatMemory" });
  const analysing = await site.withGateway(async (gateway) => {
    costs.push({ work: "projection", amount: await project(gateway, graph), kind: "time" });
    for (const { name, statement } of ALGORITHMS.filter(({ isLinear }) => isLinear)) {
      const times: number[] = [];
      for (let run = 0; run <= REPEATS; run++)
        times.push((await time(() => gateway.query(graph.name, statement))).milliseconds);
      costs.push({ work: name, amount: median(times.slice(1)), kind: "time" });
    }
  }, PATIENT);
  return [...costs, { work: "projection and algorithms, peak memory", amount: analysing, kind: "memory" }];
}

export const scale: Row = async (site, report) => {
  const small = await costsOf(site, site.graph("rmat"));
  const large = await costsOf(site, site.graph("rmat", LARGE_SCALE));
  for (const [position, { work, amount, kind }] of large.entries()) {
    const amounts = { ours: amount, theirs: (small[position] as Cost).amount };
    const show = kind === "time" ? duration : mebibytes;
    report(costLine(`${LARGE_SCALE}× the edges: ${work}`, "at 1×", amounts, MOST_GROWTH[kind], show));
  }
};
