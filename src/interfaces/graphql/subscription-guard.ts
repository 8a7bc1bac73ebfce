import type { Plugin } from "graphql-yoga";
import { usernameOf } from "../../database/access/principal.js";
import { rightsOf, unauthenticated } from "../../database/access/resolve.js";
import type { Context } from "./context.js";
import { toClientError } from "./errors.js";
import type { GatewaySettings } from "./options.js";

/** Counts a subscription, on any transport and endpoint, against its user's limit. Ends it as soon as its token expires or is revoked. */
export function useSubscriptionGuard({ onFault }: GatewaySettings): Plugin<Context> {
  return {
    onSubscribe({ args: { contextValue }, extendContext, setResultAndStopExecution }) {
      const { database, principal, signal } = contextValue;
      let uncount: () => void;
      try {
        if (principal.kind === "refused") throw unauthenticated(principal);
        uncount = database.countSubscription(usernameOf(principal));
      } catch (error) {
        setResultAndStopExecution({ errors: [toClientError(error, onFault)] });
        return undefined;
      }
      const controller = new AbortController();
      const unwatch = database.accessWatch.add({
        check: (catalog) => void rightsOf(catalog, principal),
        stop: (reason) => controller.abort(reason),
      });
      const end = (): void => {
        unwatch();
        uncount();
      };
      const cancel = (): void => {
        end();
        controller.abort(signal.reason);
      };
      if (signal.aborted) cancel();
      else signal.addEventListener("abort", cancel, { once: true });
      extendContext({ signal: controller.signal });
      return {
        onSubscribeResult({ result }) {
          if (!(Symbol.asyncIterator in result)) end();
          return { onEnd: end };
        },
        onSubscribeError: end,
      };
    },
  };
}
