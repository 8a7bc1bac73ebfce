import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import { print } from "graphql";
import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { ENDPOINT } from "./settings.js";
import { tokenFor } from "./token.js";

export interface Connection {
  send<Data, Variables extends object>(
    document: TypedDocumentNode<Data, Variables>,
    variables: Variables,
  ): Promise<Data>;
  follow<Data, Variables extends object>(
    document: TypedDocumentNode<Data, Variables>,
    variables: Variables,
  ): AsyncGenerator<Data>;
  close(): Promise<void>;
}

export async function connect(user: string, team: string): Promise<Connection> {
  const client = createClient({
    url: ENDPOINT.replace(/^http/, "ws"),
    webSocketImpl: WebSocket,
    connectionParams: { authorization: `Bearer ${await tokenFor(user, team)}` },
    lazyCloseTimeout: 1000,
  });

  async function* follow<Data, Variables extends object>(
    document: TypedDocumentNode<Data, Variables>,
    variables: Variables,
  ): AsyncGenerator<Data> {
    const request = { query: print(document), variables: Object.fromEntries(Object.entries(variables)) };
    for await (const { data, errors } of client.iterate<Data>(request)) {
      if (errors || !data) throw new Error(errors?.[0]?.message);
      yield data;
    }
  }

  return {
    follow,
    async send(document, variables) {
      for await (const data of follow(document, variables)) return data;
      throw new Error("The gateway gave no answer.");
    },
    close: async () => client.dispose(),
  };
}
