/** Times the social queries in both systems, and compares their answers. */
import { isDeepStrictEqual } from "node:util";
import { required } from "../../src/model/errors/error.js";
import type { Gateway } from "../graphql-server.js";
import { disagreement, type Solo, solo, type Trial, time } from "../measure.js";
import type { Site } from "../site.js";
import { untilWarm } from "../warmth.js";
import { comparableRows } from "./answers.js";
import { type Network, network, type Parameters, parametersOf, type Question, WRITES } from "./workload.js";

/** For each query and system. With 26 queries in five settings, this decides how long the benchmark takes. */
const BUDGET_MS = 800;
const PATIENCE_MS_A_PERSON = 10;

export interface Timing {
  readonly question: Question;
  readonly ours: number;
  readonly theirs: number;
  /** Hopgate's median for the person for whom it is highest. */
  readonly slowest: number;
}

/** Several rows compare with Ladybug's figures, so a run takes them once. */
const peerResults = new Map<Question, Solo<string[]>>();

export async function askLadybug(site: Site, questions: readonly Question[]): Promise<void> {
  const missing = questions.filter((question) => !peerResults.has(question));
  if (missing.length === 0) return;
  const graph = network(site.settings.people);
  const ladybug = await site.networkInLadybug(graph);
  for (const question of missing) {
    const ask = async (parameters: Parameters): Promise<Trial<string[]>> => {
      const { milliseconds, answer } = await time(() => ladybug.rows(question.cypher ?? question.gql, parameters));
      return { milliseconds, answer: comparableRows(question, answer) };
    };
    peerResults.set(question, await solo(parametersOf(question, graph), ask, BUDGET_MS));
  }
  ladybug.close();
}

function peerResult(question: Question): Solo<string[]> {
  return required(peerResults.get(question), "answer of Ladybug");
}

/** Asks once, for the person at this position, and throws unless the answer is Ladybug's. */
export async function askChecked(
  gateway: Gateway,
  graph: Network,
  question: Question,
  position: number,
): Promise<Trial<string[]>> {
  const parameters = parametersOf(question, graph)[position];
  const { milliseconds, answer: rows } = await time(() => gateway.query(graph.name, question.gql, parameters));
  const [answer, expected] = [comparableRows(question, rows), peerResult(question).answers[position]];
  if (isDeepStrictEqual(answer, expected)) return { milliseconds, answer };
  throw disagreement(`${question.name} on ${graph.name}, for ${JSON.stringify(parameters)}`, answer, expected);
}

/** With `afterWrites`, a write comes before each read, and is not timed. */
export async function timeQuestion(
  gateway: Gateway,
  graph: Network,
  question: Question,
  afterWrites = false,
): Promise<Timing> {
  let writes = 0;
  const ask = async (position: number): Promise<Trial<string[]>> => {
    if (afterWrites) await gateway.execute(graph.name, WRITES[writes++ % WRITES.length] as string);
    return askChecked(gateway, graph, question, position);
  };
  const { median, slowest } = await solo([...parametersOf(question, graph).keys()], ask, BUDGET_MS);
  return { question, ours: median, theirs: peerResult(question).median, slowest };
}

/** Returns the questions that do not get warm. */
export async function warmUp(
  asked: Pick<Gateway, "query">,
  graph: Network,
  questions: readonly Question[],
): Promise<Question[]> {
  const explains = questions.map(
    (question) => () => asked.query(graph.name, `EXPLAIN ${question.gql}`, parametersOf(question, graph)[0]),
  );
  const cold = await untilWarm(explains, PATIENCE_MS_A_PERSON * graph.people);
  return questions.filter((_, position) => cold.some((explain) => explain === explains[position]));
}
