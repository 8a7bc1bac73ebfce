/** How long the social network takes to get into a gateway's memory, and how much of it that takes. */
import { open } from "../../src/database/engine/open.js";
import type { Gateway } from "../graphql-server.js";
import { time } from "../measure.js";
import { costLine, duration, figure } from "../report.js";
import type { Site } from "../site.js";
import { askChecked, askLadybug, warmUp } from "../social/contest.js";
import { CORE_QUESTIONS, type Network, network, type Question } from "../social/workload.js";
import type { Row } from "./row.js";

const MOST_START_MS = 10_000;
const MOST_MEBIBYTES = 150;
const LARGE_SCALE = 10;
const MOST_GROWTH = { time: 13, memory: 11 };

const mebibytes = (size: number): string => `${figure(size)} MiB`;

function naming(work: string, cold: readonly Question[]): string {
  return cold.length === 0 ? work : `${work} (${cold.length} did not get warm)`;
}

interface Load {
  readonly milliseconds: number;
  readonly mebibytes: number;
  readonly cold: readonly Question[];
}

/** Loads what the queries need into this process, since only there can the bytes be read. */
async function load(site: Site, graph: Network): Promise<Load> {
  await site.networkInHopgate(graph);
  const database = await open(site.storage);
  try {
    const query: Gateway["query"] = async (name, text, params) =>
      (await database.query({ graph: name, text, params: { ...params } })).tables[0]?.rows ?? [];
    const { milliseconds, answer: cold } = await time(() => warmUp({ query }, graph, CORE_QUESTIONS));
    return { milliseconds, mebibytes: database.services.cache.bytes / 2 ** 20, cold };
  } finally {
    await database.close();
  }
}

/** One client asks the queries in turn from the first moment, and every answer is checked. */
async function warmUpUnderLoad(gateway: Gateway, graph: Network): Promise<{ cold: Question[]; warmAt: number }> {
  let isOver = false;
  const ask = async (): Promise<void> => {
    for (let turn = 0; !isOver; turn++)
      await askChecked(gateway, graph, CORE_QUESTIONS[turn % CORE_QUESTIONS.length] as Question, 0);
  };
  const warming = warmUp(gateway, graph, CORE_QUESTIONS)
    .then((cold) => ({ cold, warmAt: performance.now() }))
    .finally(() => {
      isOver = true;
    });
  return (await Promise.all([warming, ask()]))[0];
}

export const socialLoading: Row = async (site, report) => {
  await askLadybug(site, CORE_QUESTIONS);
  for (const isOpen of [false, true]) {
    const [graph, setting] = [network(site.settings.people, isOpen), isOpen ? "open" : "typed"];
    await site.networkInHopgate(graph);
    const startedAt = performance.now();
    await site.withGateway(async (gateway) => {
      const { cold, warmAt } = await warmUpUnderLoad(gateway, graph);
      const holds = cold.length === 0 && warmAt - startedAt <= MOST_START_MS;
      report({
        work: naming(`${setting}: from the start until ${CORE_QUESTIONS.length} queries are warm`, cold),
        hopgate: duration(warmAt - startedAt),
        against: "",
        ratio: "",
        target: { text: `at most ${duration(MOST_START_MS)}`, holds },
      });
    });
    const { mebibytes: size, cold } = await load(site, graph);
    report({
      work: naming(`${setting}: their snapshot`, cold),
      hopgate: mebibytes(size),
      against: "",
      ratio: "",
      target: { text: `at most ${mebibytes(MOST_MEBIBYTES)}`, holds: cold.length === 0 && size <= MOST_MEBIBYTES },
    });
  }
};

export const socialScale: Row = async (site, report) => {
  const graph = network(site.settings.people);
  // The first load also compiles the code that loads, which would flatter the larger one.
  await load(site, graph);
  const small = await load(site, graph);
  const large = await load(site, network(graph.people * LARGE_SCALE));
  const work = (what: string): string => naming(`${LARGE_SCALE}× the people: ${what}`, large.cold);
  const times = { ours: large.milliseconds, theirs: small.milliseconds };
  const sizes = { ours: large.mebibytes, theirs: small.mebibytes };
  report(costLine(work("loading the snapshot"), "at 1×", times, MOST_GROWTH.time));
  report(costLine(work("its size"), "at 1×", sizes, MOST_GROWTH.memory, mebibytes));
};
