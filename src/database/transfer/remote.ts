/** Import and export through a running gateway. */
import { once } from "node:events";
import type { ClientRequest, IncomingMessage } from "node:http";
import { uncheckedJson } from "../declarations/unchecked.js";
import type { Declaration, Load, LoadReport, Snapshot } from "./batch.js";
import { isDeclaration } from "./declaration.js";
import {
  errorOf,
  networkCodeOf,
  notAGateway,
  type Remote,
  type ReportedError,
  requestTo,
  unreachable,
} from "./gateway-request.js";
import { decodeLines, encodeLines, linesOf, MEDIA_TYPE } from "./wire.js";

/** A gateway gives up on a silent client, and a source may take long to yield its next row. */
const HEARTBEAT_MS = 15_000;
const IN_DOUBT = "after the last row. Check whether the graph was loaded.";

interface RemoteGraph extends Remote {
  readonly graph: string;
}

interface Answer {
  readonly badRow: string;
  readonly summary: LoadReport;
  readonly errors: readonly ReportedError[];
}

/** Streams the rows to the gateway, which answers with the rows that it sets aside, and then with a summary. */
export async function sendLoad(remote: RemoteGraph, { settings, batches, onBadRow }: Load): Promise<LoadReport> {
  const request = connect(remote, "import", "POST");
  // The gateway answers as soon as it finds a bad row, which may be long before the upload ends.
  const lines = answerOf(request, remote);
  let readFailure: unknown;
  upload(request, encodeLines(settings, batches)).catch((error) => {
    readFailure = error;
    request.destroy();
  });
  try {
    for await (const line of lines) {
      const { badRow, summary } = (uncheckedJson(line) ?? {}) as Partial<Answer>;
      if (summary) return summary;
      if (badRow === undefined) throw notAGateway(remote, 200);
      await onBadRow(badRow);
    }
    throw unreachable(remote, request, "no answer", IN_DOUBT);
  } catch (error) {
    throw readFailure ?? error;
  } finally {
    request.destroy();
  }
}

export async function receiveSnapshot<T>(remote: RemoteGraph, use: (snapshot: Snapshot) => Promise<T>): Promise<T> {
  const request = connect(remote, "export", "GET");
  try {
    const { head, batches } = await decodeLines<Declaration>(answerOf(request.end(), remote), isDeclaration);
    return await use({ declaration: head, batches });
  } finally {
    request.destroy();
  }
}

function connect(remote: RemoteGraph, route: string, method: string): ClientRequest {
  // Asked to close, the gateway would do so as soon as it has answered, and the next write would lose that answer.
  const headers = { "content-type": MEDIA_TYPE, connection: "keep-alive" };
  return requestTo(remote, method, `${route}/${encodeURIComponent(remote.graph)}`, headers);
}

/** Rejects only if the lines cannot be made. When the connection fails, the answer says why. */
async function upload(request: ClientRequest, lines: AsyncIterable<string>): Promise<void> {
  const heartbeat = setInterval(() => request.write("\n"), HEARTBEAT_MS).unref();
  try {
    for await (const line of lines) {
      if (await new Promise((resolve) => request.write(`${line}\n`, resolve))) return;
    }
    request.end();
  } finally {
    clearInterval(heartbeat);
  }
}

/** The lines of the answer. One that reports an error is thrown. */
async function* answerOf(request: ClientRequest, remote: Remote): AsyncGenerator<string> {
  try {
    const [response] = (await once(request, "response")) as [IncomingMessage];
    const isOurs = response.statusCode === 200 && response.headers["content-type"] === MEDIA_TYPE;
    for await (const line of linesOf(response)) {
      const error = line.startsWith('{"errors":') ? (uncheckedJson(line) as Answer | undefined)?.errors[0] : undefined;
      if (error) throw errorOf(error);
      if (!isOurs) break;
      yield line;
    }
    if (!isOurs) throw notAGateway(remote, response.statusCode);
  } catch (error) {
    remote.signal.throwIfAborted();
    const code = networkCodeOf(error);
    throw code ? unreachable(remote, request, code, request.method === "POST" ? IN_DOUBT : undefined) : error;
  }
}
