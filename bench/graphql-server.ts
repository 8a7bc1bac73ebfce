import { once } from "node:events";
import { Agent, type IncomingMessage, request } from "node:http";
import { fileURLToPath } from "node:url";
import { Child } from "./processes.js";

export const HOPGATE = fileURLToPath(new URL("../dist/src/interfaces/cli/main.js", import.meta.url));

export type Rows = readonly (readonly unknown[])[];

/** A GraphQL server in a process of its own, and a client of it that keeps its connections. */
export class GraphqlServer {
  readonly #agent = new Agent({ keepAlive: true });

  protected constructor(
    readonly child: Child,
    private readonly url: string,
  ) {}

  /** Waits for the line in which the process gives its address. */
  protected static async addressOf(child: Child): Promise<string> {
    for (;;) {
      const [url] = /http:\S+/.exec(await child.readLine()) ?? [];
      if (url) return url;
    }
  }

  protected async post(query: string, variables: object, accept: string): Promise<IncomingMessage> {
    const body = JSON.stringify({ query, variables });
    const headers = { "content-type": "application/json", "content-length": Buffer.byteLength(body), accept };
    const [response] = await once(
      request(this.url, { method: "POST", agent: this.#agent, headers }).end(body),
      "response",
    );
    return response.setEncoding("utf8");
  }

  protected async ask<Data>(query: string, variables: object): Promise<Data> {
    const response = await this.post(query, variables, "application/json");
    let text = "";
    response.on("data", (chunk) => {
      text += chunk;
    });
    await once(response, "end");
    const { data, errors } = JSON.parse(text);
    if (errors) throw new Error(`${errors[0].message} ${JSON.stringify(variables)}`);
    return data;
  }

  async stop(): Promise<void> {
    this.#agent.destroy();
    await this.child.stop();
  }
}

const VARIABLES = "($text: String!, $graph: String, $params: JSON)";
const ARGUMENTS = "(text: $text, graph: $graph, params: $params)";

type Answer = { readonly result: { readonly tables: readonly { readonly rows: Rows }[] } };

/** `hopgate serve`, as built. */
export class Gateway extends GraphqlServer {
  static async start(storage: string, flags: readonly string[] = []): Promise<Gateway> {
    const child = Child.node([HOPGATE, "serve", "--port", "0", "--storage", storage, ...flags]);
    return new Gateway(child, await Gateway.addressOf(child));
  }

  async query(graph: string, text: string, params: object = {}): Promise<Rows> {
    const operation = `query ${VARIABLES} { result: query${ARGUMENTS} { tables { rows } } }`;
    return (await this.ask<Answer>(operation, { text, graph, params })).result.tables[0]?.rows ?? [];
  }

  async execute(graph: string, text: string, params: object = {}): Promise<void> {
    await this.ask(`mutation ${VARIABLES} { execute${ARGUMENTS} { warnings } }`, { text, graph, params });
  }

  /** Reads the rows of a statement as they come, and returns how many there were. */
  async stream(graph: string, text: string): Promise<number> {
    const operation = `subscription ${VARIABLES} { stream${ARGUMENTS} { rows } }`;
    let [count, rest] = [0, ""];
    for await (const chunk of await this.post(operation, { text, graph }, "text/event-stream")) {
      const lines = (rest + chunk).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines.filter((each) => each.startsWith("data: {"))) {
        const { data, errors } = JSON.parse(line.slice("data: ".length));
        if (errors) throw new Error(errors[0].message);
        count += data.stream.rows.length;
      }
    }
    return count;
  }
}
