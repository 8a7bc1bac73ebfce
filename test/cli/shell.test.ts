import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { open, serve } from "hopgate";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connectToGateway } from "../../src/interfaces/cli/connection/to-gateway.js";
import { connectToStore } from "../../src/interfaces/cli/connection/to-store.js";
import { Completion } from "../../src/interfaces/cli/shell/completion.js";
import { runShell } from "../../src/interfaces/cli/shell/loop.js";
import { scratchDirectory } from "../support/scratch.js";

const [CTRL_C, CTRL_D, UP] = ["\u0003", "\u0004", "\u001b[A"];
const FARM = "CREATE GRAPH farm { NODE Hen ({eggs INT32}), EDGE Pecks ()-[]->() }";
const ENDLESS = "FOR a IN range(1, 99999) FOR b IN range(1, 99999) FILTER a + b < 0 RETURN count(*);";
const { signal } = new AbortController();
const waitFor = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000 });

async function toStore() {
  const connection = await connectToStore({ storage: "memory:" });
  onTestFinished(() => connection.close());
  return connection;
}

async function toGateway() {
  const database = await open("memory:");
  const gateway = await serve(database, { port: 0 });
  onTestFinished(() => gateway.close().then(() => database.close()));
  return connectToGateway({ url: gateway.url });
}

function start(connection, isTTY: boolean, historyFile?: string) {
  const streams = {
    input: Object.assign(new PassThrough(), { isTTY }),
    output: new PassThrough(),
    errors: new PassThrough(),
  };
  const settings = { graph: "default", language: undefined, format: "csv", readOnly: false, params: new Map() };
  const shell = {
    results: "",
    screen: "",
    input: streams.input,
    ended: runShell({ connection, settings, streams, historyFile, stopped: signal }),
  };
  streams.output.on("data", (text) => Object.assign(shell, { results: shell.results + text }));
  streams.errors.on("data", (text) => Object.assign(shell, { screen: shell.screen + text }));
  return shell;
}

describe.each([
  ["on a store", toStore],
  ["through a gateway", toGateway],
])("%s", (_name, connect) => {
  test("it collects lines into statements and transactions, and keeps the graph and parameters", async () => {
    const shell = start(await connect(), false);
    shell.input.end(`${FARM};
      USE farm; // from here on;
      \\set eggs 9007199254740993
      START TRANSACTION;
      INSERT (:Hen {eggs: 1});
      ROLLBACK;
      INSERT (:Hen {_id: 'a;
b', eggs: 2});
      /* a comment;
      */ RETURN $eggs AS n;
      \\format jsonl
      find().nodes() as n
        return n._id as id, n.eggs as eggs`);
    expect(await shell.ended, shell.screen).toBe(0);
    expect(shell.results).toBe('n\n9007199254740993\n{"id":"a;\\nb","eggs":2}\n');
  });

  test("input from a pipe stops at the first error", async () => {
    const shell = start(await connect(), false);
    shell.input.end("RETURN 1 AS a;\nRETURN nobody;\nRETURN 2 AS b;\n");
    expect(await shell.ended).toBe(1);
    expect(shell.results).toBe("a\n1\n");
    expect(shell.screen).toContain("UNKNOWN_NAME at line 1, column 8");
  });

  test("input that is not UTF-8 is refused", async () => {
    const shell = start(await connect(), false);
    shell.input.end(Buffer.from("RETURN 'Zoë';\n", "latin1"));
    expect(await shell.ended).toBe(1);
    expect(shell.screen).toContain("not UTF-8");
  });

  test("Ctrl-C cancels the statement, or drops what is typed, and the shell goes on", async () => {
    const connection = await connect();
    const running = async () =>
      JSON.stringify(await connection.query({ text: "TOP", graph: "default", params: {}, signal }));
    const shell = start(connection, true);
    shell.input.write(`${ENDLESS}\rRETURN 'typed ahead';\r`);
    await waitFor(async () => expect(await running()).toContain("99999"));
    shell.input.write(CTRL_C);
    await waitFor(() => expect(shell.screen).toContain("CANCELLED"));
    await waitFor(async () => expect(await running()).not.toContain("99999"));
    shell.input.write("MATCH (n)\r");
    await waitFor(() => expect(shell.screen).toContain("…> "));
    shell.input.write(`WHERE${CTRL_C}RETURN 5 AS n;\r${CTRL_D}`);
    expect(await shell.ended).toBe(0);
    expect(shell.results).toBe("n\n5\n");
  });

  test("it completes keywords and the names of the graph", async () => {
    const connection = await connect();
    await connection.execute({ text: FARM, graph: "default", params: {}, signal });
    const completion = new Completion(connection, { graph: "farm", params: new Map([["least", 1]]) });
    const optionsOf = async (text: string) => (await completion.complete(text))[0];
    expect(await optionsOf("MATC")).toEqual(["MATCH"]);
    expect(await optionsOf("match (h) ord")).toContain("order");
    expect(await optionsOf("MATCH (h:H")).toEqual(["Hen"]);
    expect(await optionsOf("MATCH ()-[:P")).toEqual(["Pecks"]);
    expect(await optionsOf("MATCH (h) RETURN h.e")).toEqual(["eggs"]);
    expect(await optionsOf("RETURN coales")).toEqual(["coalesce"]);
    expect(await optionsOf("RETURN $l")).toEqual(["least"]);
    expect(await optionsOf("use f")).toEqual(["farm"]);
    expect(await optionsOf("find().nodes({@H")).toEqual(["Hen"]);
    expect(await optionsOf("find().edg")).toContain("edges");
    expect(await optionsOf("algo(page")).toContain("page_rank");
    expect(await optionsOf("\\f")).toEqual(["\\format"]);
  });
});

test("the history has whole statements and no passwords, and lasts to the next shell", async () => {
  const [connection, file] = [await toStore(), join(scratchDirectory(), "history")];
  const first = start(connection, true, file);
  first.input.write("RETURN 6 // six\r  AS n;\rCREATE USER ann WITH PASSWORD\r'open sesame';\r\\set key sesame\r");
  await waitFor(() => expect(first.screen).toContain("Done in"));
  first.input.write(`${UP}\r${CTRL_D}`);
  await first.ended;
  expect(first.results).toBe("n\n6\nn\n6\n");
  expect(readFileSync(file, "utf8")).toBe("RETURN 6 AS n;\n");
  expect(statSync(file).mode & 0o777).toBe(0o600);

  const second = start(connection, true, file);
  second.input.write(`${UP}\r${CTRL_D}`);
  await second.ended;
  expect(second.results).toBe("n\n6\n");
});
