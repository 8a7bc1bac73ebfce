import { createClient } from "graphql-sse";
import type { Database } from "hopgate";
import { SignJWT } from "jose";
import { onTestFinished } from "vitest";
import { post } from "../gateway/client.js";
import { bearer, gatewayOn, ROOT_PASSWORD } from "./gateway.js";

const KEY = "a shared secret of more than thirty-two bytes";

/** A gateway, and the typed schema of a graph as a member of a team calls it with a JWT. */
export async function teamGateway(database: Database, graph: string) {
  const gateway = await gatewayOn(database, { rootPassword: ROOT_PASSWORD, jwt: { key: KEY } });
  const url = `${gateway.url}/${graph}`;
  return async (sub: string, team: string) => {
    const unsigned = new SignJWT({ sub, team, roles: ["member"] }).setProtectedHeader({ alg: "HS256" });
    const token = await unsigned.setExpirationTime("1h").sign(Buffer.from(KEY));
    const headers = bearer(token);
    return {
      url: gateway.url,
      headers,
      typed: (query: string) => post(url, { query }, headers),
      untyped: (query: string) => gateway.send(query, token),
      subscribe(query: string) {
        const client = createClient({ url, headers, retryAttempts: 0 });
        onTestFinished(() => client.dispose());
        return client.iterate({ query });
      },
    };
  };
}
