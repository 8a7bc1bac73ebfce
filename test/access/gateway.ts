import { type Database, open, type ServeOptions, serve } from "hopgate";
import { expect, onTestFinished } from "vitest";
import { COST } from "../../src/database/access/login/passwords.js";
import { post } from "../gateway/client.js";

// A hash records its own cost, so a low one takes the same way. The command line's test pays in full.
Object.assign(COST, { N: 2 ** 10, p: 1 });

export const ROOT_PASSWORD = "root of it all";

const EXECUTE = `mutation ($text: String!, $graph: String) {
  execute(text: $text, graph: $graph) { tables { rows } job { id files { url } } }
}`;
const LOGIN = "mutation ($u: String!, $p: String!) { login(username: $u, password: $p) { token expiresAt } }";

export const bearer = (token?: string): Record<string, string> => (token ? { authorization: `Bearer ${token}` } : {});

export async function openForTest(...options: Parameters<typeof open>) {
  const database = await open(...options);
  onTestFinished(() => database.close());
  return database;
}

/** A gateway that lasts for one test, and ways to call it. */
export async function gatewayOn(database: Database, options: ServeOptions = { rootPassword: ROOT_PASSWORD }) {
  const faults: unknown[] = [];
  const gateway = await serve(database, { port: 0, onFault: (error) => faults.push(error), ...options });
  onTestFinished(async () => {
    await gateway.close();
    expect(faults).toEqual([]);
  });
  const send = (query: string, token?: string, variables?: object) =>
    post(gateway.url, { query, variables }, bearer(token));
  const tryLogin = (u: string, p: string) => send(LOGIN, undefined, { u, p });
  const execute = (text: string, token?: string, graph?: string) => send(EXECUTE, token, { text, graph });
  return {
    url: gateway.url,
    send,
    execute,
    tryLogin,
    login: async (u: string, p: string): Promise<string> => (await tryLogin(u, p)).data.login.token,
    outcome: async (text: string, token?: string) => codeOf(await execute(text, token)),
  };
}

export const codeOf = (response: { errors?: { extensions: { code: string } }[] }) =>
  response.errors?.[0]?.extensions.code ?? "done";
