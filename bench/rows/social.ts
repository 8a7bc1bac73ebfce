/** The social queries against Ladybug: warm, after writes, and with no graph in memory. */
import { geometricMean } from "../measure.js";
import { duration, figure, type Line, speedLine } from "../report.js";
import type { Site } from "../site.js";
import { askLadybug, type Timing, timeQuestion, warmUp } from "../social/contest.js";
import { type Network, network, QUESTIONS, type Question } from "../social/workload.js";
import type { Row } from "./row.js";

/** Ladybug's time over Hopgate's: the least geometric mean of a group, and the least of any query. */
const TYPED_TARGETS = { mean: 3, each: 0.5 };
const OPEN_TARGETS = { mean: 2, each: 0.33 };
const AFTER_A_WRITE = { times: 1.5, plusMs: 2 };
const MOST_UNCACHED_MS = 5000;

async function prepare(site: Site, isOpen: boolean): Promise<{ graph: Network; questions: Question[] }> {
  const graph = network(site.settings.people, isOpen);
  const questions = QUESTIONS.filter(({ name, group }) => site.wants(`${group}: ${name}`));
  if (questions.length > 0) await site.networkInHopgate(graph);
  await askLadybug(site, questions);
  return { graph, questions };
}

function meanLines(setting: string, timings: readonly Timing[], least?: number): Line[] {
  return [...new Set(timings.map(({ question }) => question.group))].map((group) => {
    const members = timings.filter(({ question }) => question.group === group);
    const ours = geometricMean(members.map((timing) => timing.ours));
    const theirs = geometricMean(members.map((timing) => timing.theirs));
    return speedLine(`${setting}, ${group}: geometric mean of ${members.length}`, "Ladybug", { ours, theirs }, least);
  });
}

function warm(setting: string, isOpen: boolean, targets: typeof TYPED_TARGETS): Row {
  return async (site, report) => {
    const { graph, questions } = await prepare(site, isOpen);
    const timings: Timing[] = [];
    await site.withGateway(async (gateway) => {
      const cold = await warmUp(gateway, graph, questions);
      for (const question of questions) {
        const timing = await timeQuestion(gateway, graph, question);
        timings.push(timing);
        const work = `${setting}: ${question.name}${cold.includes(question) ? " (not warm)" : ""}`;
        report(speedLine(work, "Ladybug", timing, targets.each));
      }
    });
    for (const line of meanLines(setting, timings, targets.mean)) report(line);
  };
}

export const socialTyped = warm("typed", false, TYPED_TARGETS);
export const socialOpen = warm("open", true, OPEN_TARGETS);

export const socialWrites: Row = async (site, report) => {
  const { graph, questions } = await prepare(site, false);
  await site.withGateway(async (gateway) => {
    await warmUp(gateway, graph, questions);
    const undisturbed: Timing[] = [];
    for (const question of questions) undisturbed.push(await timeQuestion(gateway, graph, question));
    for (const { question, ours: before } of undisturbed) {
      const { ours } = await timeQuestion(gateway, graph, question, true);
      const { times, plusMs } = AFTER_A_WRITE;
      report({
        work: `after a write: ${question.name}`,
        hopgate: duration(ours),
        against: `warm ${duration(before)}`,
        ratio: `${figure(ours / before)}×`,
        target: { text: `at most ${times}× and ${plusMs} ms`, holds: ours <= times * before + plusMs },
      });
    }
  });
};

export const socialUncached: Row = async (site, report) => {
  for (const isOpen of [false, true]) {
    const setting = `no cache, ${isOpen ? "open" : "typed"}`;
    const { graph, questions } = await prepare(site, isOpen);
    const timings: Timing[] = [];
    await site.withGateway(
      async (gateway) => {
        for (const question of questions) {
          const timing = await timeQuestion(gateway, graph, question);
          timings.push(timing);
          const target = { text: `at most ${duration(MOST_UNCACHED_MS)}`, holds: timing.slowest <= MOST_UNCACHED_MS };
          report({ ...speedLine(`${setting}: ${question.name}`, "Ladybug", timing), target });
        }
      },
      ["--cache-size", "0"],
    );
    for (const line of meanLines(setting, timings)) report(line);
  }
};
