import { isDeepStrictEqual } from "node:util";

export interface Trial<Answer> {
  readonly milliseconds: number;
  readonly answer: Answer;
}

export type Contender<Input, Answer> = (input: Input) => Promise<Trial<Answer>>;

export interface Race<Input, Answer> {
  readonly inputs: readonly Input[];
  readonly hopgate: Contender<Input, Answer>;
  /** The peer's ways to ask. Its best median counts. */
  readonly peer: readonly Contender<Input, Answer>[];
  /** Equality, unless given. */
  agree?(ours: Answer, theirs: Answer): boolean;
}

export interface Times {
  readonly ours: number;
  readonly theirs: number;
}

const MAX_ROUNDS = 7;
/** A contender gets no further round once it has had this long. */
const BUDGET_MS = 2500;

export async function time<Answer>(work: () => Answer | Promise<Answer>): Promise<Trial<Answer>> {
  const startedAt = performance.now();
  const answer = await work();
  return { milliseconds: performance.now() - startedAt, answer };
}

export function median(numbers: readonly number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] as number) + (sorted[sorted.length >> 1] as number)) / 2;
}

export function geometricMean(numbers: readonly number[]): number {
  return Math.exp(numbers.reduce((total, number) => total + Math.log(number), 0) / numbers.length);
}

/** One contender's rounds. The first only warms it up, unless it is too slow to have another. */
class Rounds<Input, Answer> {
  answers: Answer[] = [];
  readonly #rounds: number[][] = [];
  #spent = 0;

  constructor(
    private readonly contender: Contender<Input, Answer>,
    private readonly budgetMs = BUDGET_MS,
  ) {}

  get #counted(): number[][] {
    return this.#rounds.length > 1 ? this.#rounds.slice(1) : this.#rounds;
  }

  get median(): number {
    return median(this.#counted.flat());
  }

  /** The median for the input that takes longest. */
  get slowest(): number {
    return Math.max(...this.answers.map((_, input) => median(this.#counted.map((round) => round[input] as number))));
  }

  /** Does nothing once its time is used up. */
  async runRound(inputs: readonly Input[]): Promise<void> {
    if (this.#spent > this.budgetMs * (this.#rounds.length === 1 ? 2 : 1)) return;
    const trials: Trial<Answer>[] = [];
    for (const input of inputs) trials.push(await this.contender(input));
    this.answers = trials.map(({ answer }) => answer);
    this.#rounds.push(trials.map(({ milliseconds }) => milliseconds));
    for (const { milliseconds } of trials) this.#spent += milliseconds;
  }
}

export interface Solo<Answer> {
  readonly median: number;
  readonly slowest: number;
  readonly answers: readonly Answer[];
}

/** The rounds of one contender alone. */
export async function solo<Input, Answer>(
  inputs: readonly Input[],
  contender: Contender<Input, Answer>,
  budgetMs: number,
): Promise<Solo<Answer>> {
  const rounds = new Rounds(contender, budgetMs);
  for (let round = 0; round < MAX_ROUNDS; round++) await rounds.runRound(inputs);
  return rounds;
}

/** The median times, from rounds in which the contenders take turns. It throws if their answers differ. */
export async function race<Input, Answer>(work: string, entry: Race<Input, Answer>): Promise<Times> {
  const { inputs, agree = isDeepStrictEqual } = entry;
  const [ours, theirs] = [new Rounds(entry.hopgate), entry.peer.map((contender) => new Rounds(contender))];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    for (const rounds of [ours, ...theirs]) await rounds.runRound(inputs);
    for (const { answers } of theirs) {
      const position = answers.findIndex((answer, at) => !agree(ours.answers[at] as Answer, answer));
      if (position >= 0)
        throw disagreement(
          `${work}, for ${JSON.stringify(inputs[position])}`,
          ours.answers[position],
          answers[position],
        );
    }
  }
  return { ours: ours.median, theirs: Math.min(...theirs.map((rounds) => rounds.median)) };
}

export function disagreement(work: string, ours: unknown, theirs: unknown): Error {
  return new Error(
    `The answers differ in ${work}: Hopgate has ${JSON.stringify(ours)}, and not ${JSON.stringify(theirs)}`,
  );
}
