import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { endProcess, eventually, isRunning } from "./postgres-server.js";

const MAIN = fileURLToPath(new URL("../../dist/src/interfaces/cli/main.js", import.meta.url));

interface Answer {
  /** `OK`, the error's code, or `NO_ANSWER` if the connection broke. */
  readonly code: string;
  readonly message?: string;
  readonly rows: unknown[][];
}

interface Extras {
  readonly graph?: string;
  readonly params?: object;
  readonly token?: string;
  readonly signal?: AbortSignal;
}

/** Runs a command of the built `hopgate`. */
export function hopgate(args: readonly string[], env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { env: { ...process.env, ...env } });
  const command = { child, stdout: "", stderr: "", status: once(child, "close").then(([status]) => status) };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].on("data", (text) => {
      command[name] += text;
    });
  }
  return command;
}

/** `hopgate serve` as a process of its own, and a client of it. */
export class GatewayProcess {
  private constructor(
    readonly url: string,
    readonly command: ReturnType<typeof hopgate>,
  ) {}

  static async start(storage: string, flags: readonly string[] = [], env: NodeJS.ProcessEnv = {}) {
    const command = hopgate(["serve", "--port", "0", "--storage", storage, ...flags], env);
    const url = await eventually(() => {
      const found = /http:\S+/.exec(command.stdout)?.[0];
      if (!found && isRunning(command.child)) throw new Error("The gateway has not started");
      return found;
    });
    if (!url) throw new Error(`The gateway exited: ${command.stderr}`);
    return new GatewayProcess(url, command);
  }

  get child(): ChildProcess {
    return this.command.child;
  }

  kill() {
    return endProcess(this.child, "SIGKILL");
  }

  query(text: string, extras: Extras = {}) {
    return this.#send("query", "query", text, extras);
  }

  execute(text: string, extras: Extras = {}) {
    return this.#send("mutation", "execute", text, extras);
  }

  /** The rows of statements that must succeed. */
  async rows(text: string, extras: Extras = {}) {
    const { code, message, rows } = await this.execute(text, extras);
    if (code !== "OK") throw new Error(`${text}: ${code} ${message}`);
    return rows;
  }

  async graphql(query: string, variables: object = {}, { token, signal }: Extras = {}, path = "") {
    const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
    const body = JSON.stringify({ query, variables });
    const response = await fetch(this.url + path, { method: "POST", headers, body, signal });
    return JSON.parse(await response.text());
  }

  async health() {
    const response = await fetch(new URL("/health", this.url));
    await response.text();
    return response.status;
  }

  async metric(name: string) {
    const text = await (await fetch(new URL("/metrics", this.url))).text();
    const line = text.split("\n").find((candidate) => candidate.startsWith(`${name} `));
    return Number(line?.slice(name.length));
  }

  async #send(operation: string, field: string, text: string, extras: Extras): Promise<Answer> {
    const query = `${operation} ($text: String!, $graph: String, $params: JSON) {
      result: ${field}(text: $text, graph: $graph, params: $params) { tables { rows } }
    }`;
    const { graph, params } = extras;
    const body = await this.graphql(query, { text, graph, params }, extras).catch(() => undefined);
    if (!body) return { code: "NO_ANSWER", rows: [] };
    const [error] = body.errors ?? [];
    if (error) return { code: error.extensions.code, message: error.message, rows: [] };
    return { code: "OK", rows: body.data.result.tables[0]?.rows ?? [] };
  }
}
