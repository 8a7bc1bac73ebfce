import { request } from "./client.js";

const RETRY_MS = 400;

/** A request that may write. It is cancelled from the side, and never dropped, since only its answer says what it did. */
export class CancellableRequest<T> {
  readonly answer: Promise<T>;
  // `randomUUID` is missing from a page that is served over plain HTTP.
  readonly #id = crypto.getRandomValues(new Uint32Array(4)).join("-");
  #state: "running" | "cancelling" | "answered" = "running";

  constructor(send: (requestId: string) => Promise<T>) {
    this.answer = send(this.#id).finally(() => {
      this.#state = "answered";
    });
  }

  /** Returns whether it was still waiting for its answer. */
  cancel(): boolean {
    if (this.#state === "running") {
      this.#state = "cancelling";
      void this.#insist();
    }
    return this.#state === "cancelling";
  }

  /** The request may not have arrived yet, or may be on another gateway that has not listed it. */
  async #insist(): Promise<void> {
    const operation = { query: "mutation ($id: ID!) { cancel(requestId: $id) }", variables: { id: this.#id } };
    while (this.#state === "cancelling") {
      await request(operation).catch(() => undefined);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
