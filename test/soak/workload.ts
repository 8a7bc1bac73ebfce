import { createClient as createSseClient } from "graphql-sse";
import { createClient as createWebSocketClient } from "graphql-ws";
import WebSocket from "ws";
import { Random } from "../../src/algorithms/framework/random.js";
import { ACCOUNTS, AUDIT, OPEN_BANK, TOTAL, transfers } from "../servers/bank.js";
import type { GatewayProcess } from "../servers/gateway-process.js";

const PEOPLE = 1000;

export const SETUP = `
  CREATE GRAPH town { NODE person ({visits INT64}), NODE note ({n INT64}), EDGE knows ()-[]->() }; USE town;
  FOR i IN range(0, ${PEOPLE - 1}) INSERT (:person {_id: 'p' || CAST(i AS STRING), visits: 0});
  FOR i IN range(0, ${PEOPLE - 1}) FOR step IN [1, 7, 31]
    MATCH (a {_id: 'p' || CAST(i AS STRING)}), (b {_id: 'p' || CAST((i + step) % ${PEOPLE} AS STRING)})
    INSERT (a)-[:knows]->(b);
  ${OPEN_BANK}`;

/** It adds no edge, so that the data stays the same size, and any growth of the gateway is a leak. */
const PAYMENT = `MATCH (a:Account {_id: $from}), (b:Account {_id: $to}) WHERE a.balance >= $amount
  SET a.balance = a.balance - $amount, b.balance = b.balance + $amount`;

type Subscriber = Pick<ReturnType<typeof createWebSocketClient>, "iterate" | "dispose">;

function expectEqual(actual: unknown, expected: unknown) {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (got !== wanted) throw new Error(`Expected ${wanted}, and got ${got}`);
}

/** One client. Each of its actions throws unless the answer is right. */
export class Client {
  visits = 0;
  readonly #random: Random;
  readonly #nextPayment: () => object;
  readonly #actions: readonly (readonly [name: string, weight: number, act: () => Promise<void>])[] = [
    ["look-up", 40, () => this.#read("MATCH (p {_id: $id}) RETURN p._id = $id", [[true]])],
    ["two hops", 12, () => this.#read("MATCH ({_id: $id})-[:knows]->{2}(b) RETURN count(DISTINCT b)", [[6]])],
    ["new text", 4, () => this.#read(`RETURN ${this.#random.below(1e9)} >= 0`, [[true]])],
    ["new long text", 2, () => this.#newText()],
    ["new document", 3, () => this.#newDocument()],
    ["new filter", 3, () => this.#newFilter()],
    ["new wrong document", 1, () => this.#newWrongDocument()],
    ["typed query", 10, () => this.#typedQuery()],
    ["audit", 6, () => this.#read(`${AUDIT}, count(a)`, [[TOTAL, true, ACCOUNTS]], "bank")],
    ["increment", 10, () => this.#visit()],
    ["payment", 4, async () => void (await this.gateway.rows(PAYMENT, { graph: "bank", params: this.#nextPayment() }))],
    ["insert and delete", 4, () => this.#leaveNote()],
    ["mistake", 2, async () => expectEqual((await this.gateway.query("RETURN 1 / 0")).code, "ARITHMETIC_ERROR")],
    ["stream", 3, () => this.#stream(PEOPLE)],
    ["abandoned stream", 3, () => this.#stream(100)],
    ["change feed", 2, () => this.#followChange()],
  ];

  constructor(
    private readonly gateway: GatewayProcess,
    private readonly number: number,
  ) {
    this.#random = new Random(number + 1);
    this.#nextPayment = transfers(number + 1);
  }

  pick() {
    let draw = this.#random.below(this.#actions.reduce((sum, [, weight]) => sum + weight, 0));
    const [name, , act] = this.#actions.find(([, weight]) => {
      draw -= weight;
      return draw < 0;
    });
    return { name, act };
  }

  #anybody() {
    return { id: `p${this.#random.below(PEOPLE)}` };
  }

  async #read(text: string, rows: unknown[][], graph = "town") {
    expectEqual(await this.gateway.query(text, { graph, params: this.#anybody() }), { code: "OK", rows });
  }

  async #typedQuery() {
    const query = "query ($id: ID!) { personById(_id: $id) { knowsOut { totalCount } } }";
    const answer = await this.gateway.graphql(query, this.#anybody(), {}, "/town");
    expectEqual(answer, { data: { personById: { knowsOut: { totalCount: 3 } } } });
  }

  /** Numbers that no request has had. Most lists are short enough to be cached, and some are not. */
  #newNumbers() {
    const length = 1 + this.#random.below(this.#random.below(10) === 0 ? 4000 : 400);
    return Array.from({ length }, () => -1 - this.#random.below(1e9));
  }

  async #newText() {
    const tests = this.#newNumbers()
      .slice(0, 2000)
      .map((n) => `p.visits = ${n}`);
    await this.#read(`MATCH (p:person {_id: $id}) WHERE ${tests.join(" OR ")} RETURN count(*)`, [[0]]);
  }

  async #newDocument() {
    const ids = this.#newNumbers().map((n) => `d${this.number}${n}`);
    const query = `mutation {
      upsertNoteMany(input: [${ids.slice(0, 20).map((id) => `{ _id: "${id}", n: -1 }`)}]) { count }
      deleteNoteMany(where: { _id: { in: ${JSON.stringify(ids)} } }) { count }
    }`;
    const count = Math.min(ids.length, 20);
    expectEqual(await this.gateway.graphql(query, {}, {}, "/town"), {
      data: { upsertNoteMany: { count }, deleteNoteMany: { count } },
    });
  }

  /** Its shape is new, and so is its plan. */
  async #newFilter() {
    const tests = this.#newNumbers()
      .slice(0, 40)
      .map((n) => `{ visits: { ${["eq", "lt", "lte"][-n % 3]}: -1 } }`);
    const query = `{ person(where: { _id: { eq: "${this.#anybody().id}" }, or: [${tests}] }) { totalCount } }`;
    expectEqual(await this.gateway.graphql(query, {}, {}, "/town"), { data: { person: { totalCount: 0 } } });
  }

  async #newWrongDocument() {
    const { errors } = await this.gateway.graphql(`{ query(params: [${this.#newNumbers()}] }`);
    expectEqual(errors?.[0].extensions.code, "GRAPHQL_PARSE_FAILED");
  }

  async #visit() {
    const text = "MATCH (p:person {_id: $id}) SET p.visits = p.visits + 1";
    await this.gateway.rows(text, { graph: "town", params: this.#anybody() });
    this.visits++;
  }

  async #leaveNote() {
    const text = "INSERT (:note {_id: $id, n: $n}); MATCH (n:note {_id: $id}) DELETE n";
    await this.gateway.rows(text, { graph: "town", params: { id: `n${this.number}`, n: this.number } });
  }

  async #stream(wanted: number) {
    const query =
      'subscription { stream(graph: "town", text: "MATCH (p:person) RETURN p._id", batchSize: 100) { rows } }';
    let received = 0;
    await this.#subscribe("", query, ({ stream }) => {
      received += stream.rows.length;
      return wanted < PEOPLE && received >= wanted;
    });
    expectEqual(received, wanted);
  }

  async #followChange() {
    const { data } = await this.gateway.graphql("{ _changeCursor }", {}, {}, "/town");
    await this.#leaveNote();
    const filter = `after: "${data._changeCursor}", where: { n: { eq: ${this.number} } }`;
    const types: string[] = [];
    await this.#subscribe(
      "/town",
      `subscription { noteChanges(${filter}) { type } }`,
      ({ noteChanges }) => types.push(noteChanges.type) === 2,
    );
    expectEqual(types, ["INSERTED", "DELETED"]);
  }

  /** Passes on each result, until `receive` has had enough. */
  async #subscribe(path: string, query: string, receive: (data) => boolean) {
    const url = this.gateway.url + path;
    const subscriber: Subscriber =
      this.number % 2 === 0
        ? createSseClient({ url, retryAttempts: 0 })
        : createWebSocketClient({ url: url.replace("http", "ws"), webSocketImpl: WebSocket, retryAttempts: 0 });
    try {
      for await (const { data, errors } of subscriber.iterate({ query })) {
        expectEqual(errors, undefined);
        if (receive(data)) break;
      }
    } finally {
      await subscriber.dispose();
    }
  }
}
