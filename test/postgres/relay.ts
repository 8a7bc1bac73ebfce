import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import postgres from "postgres";
import { onTestFinished } from "vitest";
import { postgresUrl } from "../support/postgres.js";

/** A loopback relay to the test server, whose connections a test can break. */
export async function startRelay() {
  const { path, host, port, user, pass, database } = postgres(postgresUrl()).options;
  const sockets = new Set<Socket>();
  const sent: string[] = [];
  let cutAfter: string | undefined;
  let silenceAfter: string | undefined;

  const server = createServer((client) => {
    const upstream = path ? connect(path) : connect(port[0], host[0]);
    for (const socket of [client, upstream]) {
      sockets.add(socket.setNoDelay());
      socket.on("error", () => {});
    }
    client.on("close", () => upstream.end());
    upstream.pipe(client);
    client.on("data", (bytes) => {
      sent.push(bytes.toString());
      upstream.write(bytes);
      if (silenceAfter !== undefined && bytes.includes(silenceAfter)) {
        silenceAfter = undefined;
        upstream.unpipe(client);
      }
      if (cutAfter === undefined || !bytes.includes(cutAfter)) return;
      cutAfter = undefined;
      client.destroy();
    });
  });
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  const stop = () => {
    server.close();
    cut();
  };
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(stop);
  const relayPort = (server.address() as AddressInfo).port;
  return {
    target: { host: "127.0.0.1", port: relayPort, user, password: pass ?? "", database },
    /** What clients have sent, write by write. */
    sent,
    cut,
    stop,
    resume: () => once(server.listen(relayPort, "127.0.0.1"), "listening"),
    /** Passes on the next message that holds this text, and then nothing more comes back on its connection. */
    silenceAfter(text: string) {
      silenceAfter = text;
    },
    /** Passes on the next message that holds this text, and loses the answer. */
    cutAfter(text: string) {
      cutAfter = text;
    },
  };
}
