import { create } from "zustand";
import { Failure } from "../api/failure.js";
import { JsonText } from "../api/transport.js";
import { answersOfEndpoint } from "./endpoint.js";

/** A subscription's older answers are dropped beyond this many characters. */
const MAX_SHOWN = 200_000;
/** A second click within this time belongs to the one that sent a mutation. */
const BOUNCE_MS = 500;
const IN_DOUBT = "The mutation may have committed all the same. Check before you send it again.";

/** The texts of a tab's editors. */
export interface Typed {
  readonly query: string;
  readonly operationName?: string | null;
  readonly isMutation: boolean;
  readonly variables: string;
  readonly headers: string;
}

interface Operation {
  readonly status: "waiting" | "receiving" | "ended";
  /** The newest answer first. */
  readonly answers: readonly string[];
  readonly isMutation: boolean;
  readonly startedAt: number;
  readonly controller: AbortController;
}

/** The latest operation of each tab, by the tab's id. It goes on while another tab is shown. */
export const useOperations = create<Readonly<Record<string, Operation | undefined>>>()(() => ({}));

export function isRunning(tab: string): boolean {
  return (useOperations.getState()[tab]?.status ?? "ended") !== "ended";
}

export function isBounce(tab: string): boolean {
  const operation = useOperations.getState()[tab];
  return operation?.isMutation === true && performance.now() - operation.startedAt < BOUNCE_MS;
}

export function stopOperation(tab: string): void {
  useOperations.getState()[tab]?.controller.abort();
}

export async function startOperation(
  tab: string,
  { isMutation, variables, headers, ...document }: Typed,
): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  let operation: Operation = { status: "waiting", answers: [], isMutation, startedAt: performance.now(), controller };
  const update = (status: Operation["status"], answer?: string): void => {
    operation = { ...operation, status, answers: answer ? newest([answer, ...operation.answers]) : operation.answers };
    useOperations.setState({ [tab]: operation });
  };
  update("waiting");
  try {
    // Variables go as they were typed, since parsing them would round their 64-bit integers.
    const typed = objectIn(variables, "variables") && new JsonText(variables);
    const options = { signal, headers: objectIn(headers, "headers") };
    for await (const answer of answersOfEndpoint({ ...document, variables: typed }, options)) {
      update("receiving", JSON.stringify(answer, null, 2));
    }
    update("ended");
  } catch (error) {
    const failure = signal.aborted ? undefined : Failure.from(error);
    const messages = [failure?.message ?? [], isMutation && (failure?.leavesDoubt ?? true) ? IN_DOUBT : []].flat();
    const errors = messages.map((message) => ({ message }));
    update("ended", errors.length > 0 ? JSON.stringify({ errors }, null, 2) : undefined);
  }
}

function newest(answers: readonly string[]): string[] {
  let length = 0;
  return answers.filter((answer, index) => {
    length += answer.length;
    return index === 0 || length <= MAX_SHOWN;
  });
}

function objectIn(json: string, what: string): Record<string, string> | undefined {
  if (json.trim() === "") return undefined;
  try {
    const value = JSON.parse(json);
    if (value instanceof Object && !Array.isArray(value)) return value;
  } catch (error) {
    throw new Error(`The ${what} are not JSON: ${Failure.from(error).message}`);
  }
  throw new Error(`The ${what} must be a JSON object.`);
}
