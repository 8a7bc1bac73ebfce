import { once } from "node:events";
import { Agent, createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { createClient } from "graphql-ws";
import { createHandler, HopgateError } from "hopgate";
import { expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { openMemory } from "../../adapters/memory/index.js";
import { gatewayOn, openForTest, ROOT_PASSWORD } from "../access/gateway.js";
import { resultsOf, webSocketUrl } from "./client.js";

const OFFER = { connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "AAMAAABkAAQCAAAAAAIAAAAA" };

/** Posts as Java's client does: on one connection, and with an offer of HTTP/2 each time. */
function offeringClient() {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  onTestFinished(() => agent.destroy());
  return async (url: string, body: object) => {
    const headers = { ...OFFER, "content-type": "application/json" };
    const [response] = await once(
      request(url, { method: "POST", agent, headers }).end(JSON.stringify(body)),
      "response",
    );
    return text(response);
  };
}

const echo = (value: string) => ({ query: `{ query(text: "RETURN size('${value}')") { tables { rows } } }` });

test("an offer of HTTP/2 is passed over, with a body of any size", async () => {
  const warned = vi.fn();
  process.on("warning", warned);
  onTestFinished(() => void process.off("warning", warned));
  const { url } = await gatewayOn(await openForTest("memory:"), {});
  const post = offeringClient();
  for (const size of [...Array(15).keys(), 300_000, 1])
    expect(await post(url, echo("é".repeat(size)))).toContain(`[[${size}]]`);
  expect(warned).not.toHaveBeenCalled();
});

test("so it is in a mounted gateway, and for the other paths of its server", async () => {
  const handler = await createHandler(await openForTest("memory:"), { prefix: "/graphs" });
  const server = createServer((asked, response) => handler.handleRequest(asked, response, () => response.end("other")));
  await once(server.on("upgrade", handler.handleUpgrade).listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => handler.close().then(() => void server.close()));
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const post = offeringClient();
  expect(await post(`${origin}/graphs/graphql`, echo("abc"))).toContain("[[3]]");
  expect(await post(`${origin}/shop`, {})).toBe("other");
});

test("a WebSocket that connects while the store is away is told to try again", async () => {
  const adapter = openMemory();
  const { url, login } = await gatewayOn(await openForTest(adapter));
  const token = await login("root", ROOT_PASSWORD);
  const outage = vi.spyOn(adapter, "begin").mockRejectedValue(new HopgateError("STORAGE_UNAVAILABLE", "It restarts."));
  const codes: unknown[] = [];
  const client = createClient({
    url: webSocketUrl(url),
    webSocketImpl: WebSocket,
    connectionParams: { token },
    retryWait: async () => outage.mockRestore(),
    on: { closed: (event) => codes.push((event as CloseEvent).code) },
  });
  onTestFinished(async () => client.dispose());
  expect(await resultsOf(client.iterate(echo("ab")))).toEqual([{ data: { query: { tables: [{ rows: [[2]] }] } } }]);
  expect(codes[0]).toBe(1013);
});
