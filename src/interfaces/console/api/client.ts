import { useSession } from "../state/session.js";
import { Failure } from "./failure.js";
import { type Answer, answersTo, authorizedFetch, gatewayUrl, type Operation } from "./transport.js";

/** The data of each answer from `/graphql`. An error is thrown as a `Failure`. */
export async function* subscribe<Data>(operation: Operation, signal?: AbortSignal): AsyncGenerator<Data> {
  const { login } = useSession.getState();
  for await (const answer of answersTo<Data>(gatewayUrl("graphql"), operation, { signal })) {
    if (answer.errors || !answer.data) throw failureOf(answer, login !== useSession.getState().login);
    yield answer.data;
  }
}

export async function request<Data>(operation: Operation, signal?: AbortSignal): Promise<Data> {
  for await (const data of subscribe<Data>(operation, signal)) return data;
  throw failureOf({});
}

/** A plain link would not carry the token. */
export async function download(path: string): Promise<Blob> {
  const response = await authorizedFetch(gatewayUrl(path));
  if (!response.ok) throw failureOf(await response.json());
  return response.blob();
}

/** A refusal of the session brings up the login form, unless it is of a token that has been replaced since. */
export function failureOf({ errors }: Answer<unknown>, isOfOldToken = false): Failure {
  const failure = Failure.fromGraphql(errors?.[0] ?? { message: "The gateway's answer was empty." });
  if (failure.code === "UNAUTHENTICATED" && !isOfOldToken) useSession.setState({ prompt: "required" });
  return failure;
}
