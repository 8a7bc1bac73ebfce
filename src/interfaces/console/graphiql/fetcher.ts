import type { GraphiQLProps } from "graphiql";
import { answersTo } from "../api/transport.js";

interface Observer {
  next(answer: unknown): void;
  error(error: unknown): void;
  complete(): void;
}

/** Sends GraphiQL's operations with the session's token. Its Stop button cancels the request. */
export function createFetcher(endpoint: URL): GraphiQLProps["fetcher"] {
  return (operation, options) => ({
    subscribe(observer?: unknown) {
      const controller = new AbortController();
      const { signal } = controller;
      // GraphiQL's type also allows three callbacks, but it only ever passes an observer.
      const { next, error, complete } = observer as Observer;
      const forward = async (): Promise<void> => {
        for await (const answer of answersTo(endpoint, operation, { signal, headers: options?.headers })) {
          next(answer);
        }
      };
      forward().then(complete, (cause) => signal.aborted || error(cause));
      return { unsubscribe: () => controller.abort() };
    },
  });
}
