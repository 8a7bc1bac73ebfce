import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import type { ExecutionArgs, GraphQLError } from "graphql";
import { CloseCode, handleProtocols, MessageType, makeServer, type Server, type SubscribePayload } from "graphql-ws";
import { type RawData, type WebSocket, WebSocketServer } from "ws";
import { HopgateError, hasCode } from "../../model/errors/error.js";
import type { Context } from "./context.js";
import { toClientError } from "./errors.js";
import { parseExactJson } from "./exact-json.js";
import { checkJsonSize } from "./json-size.js";
import type { GatewaySettings } from "./options.js";
import { redactedError, redactedResult } from "./redaction.js";
import { isJsonObject } from "./request-parser.js";
import type { Endpoint } from "./yoga.js";

/** Keeps proxies from closing a quiet socket. A missing answer is no fault: the client may just be reading slowly. */
const PING_MS = 15_000;
const GOING_AWAY = 1001;
const TOO_BIG = 1009;
/** Unlike after 4500, a client connects again. */
const TRY_AGAIN_LATER = 1013;
const CLOSE_WAIT_MS = 1000;

/** What a socket's operations run with. Both are asked for each operation, so that they follow changes. */
export interface SocketService {
  contextOf(authorization: string | undefined, signal: AbortSignal): Promise<Context>;
  endpointFor(context: Context): Promise<Endpoint>;
}

/** Serves the `graphql-transport-ws` protocol. */
export class WebSockets {
  readonly #server: WebSocketServer;

  constructor(private readonly settings: GatewaySettings) {
    this.#server = new WebSocketServer({ noServer: true, maxPayload: settings.limits.maxBodyBytes, handleProtocols });
  }

  accept(service: SocketService, request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.#server.handleUpgrade(request, socket, head, (client) => {
      new Connection(client, request, service, this.settings).serve();
    });
  }

  async close(): Promise<void> {
    const { clients } = this.#server;
    for (const client of clients) client.close(GOING_AWAY, "The gateway is stopping");
    const deadline = setTimeout(() => {
      for (const client of clients) client.terminate();
    }, CLOSE_WAIT_MS);
    await new Promise((resolve) => this.#server.close(resolve));
    clearTimeout(deadline);
  }
}

type Pipeline = ReturnType<Endpoint["getEnveloped"]>;

class Connection {
  /** By operation id. The protocol library only stops iterating, which does not interrupt work under way. */
  readonly #running = new Map<unknown, AbortController>();
  readonly #pipelines = new WeakMap<ExecutionArgs, Pipeline>();
  readonly #closed = new AbortController();
  #authorization: string | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly request: IncomingMessage,
    private readonly service: SocketService,
    private readonly settings: GatewaySettings,
  ) {}

  serve(): void {
    const { socket } = this;
    const gone = new Promise<void>((resolve) => socket.once("close", () => resolve()));
    const closed = this.#protocol().opened(
      {
        protocol: socket.protocol,
        // Waiting until the data is written is what holds a stream back for a slow client. After a failed write
        // it is held until the close, which ends it.
        send: (data) => new Promise((resolve) => socket.send(data, (error) => resolve(error ? gone : undefined))),
        close: (code, reason) => socket.close(code, reason),
        onMessage: (handle) => socket.on("message", (data) => this.#receive(data, handle)),
      },
      undefined,
    );
    const pings = setInterval(() => socket.ping(), PING_MS);
    // A broken or oversized frame is the client's doing, and `ws` has already begun to close with the right code.
    socket.on("error", () => this.#cancelAll());
    socket.once("close", (code, reason) => {
      clearInterval(pings);
      this.#closed.abort(new HopgateError("CANCELLED", "The client has left."));
      this.#cancelAll();
      closed(code, String(reason)).catch(this.settings.onFault);
    });
  }

  #protocol(): Server {
    return makeServer({
      onConnect: ({ connectionParams }) => this.#connect(connectionParams ?? {}),
      onSubscribe: (_connection, id, payload) => this.#prepare(id, payload),
      execute: (args) => this.#pipelines.get(args)?.execute(args),
      subscribe: (args) => this.#pipelines.get(args)?.subscribe(args),
      onError: (_connection, id, payload, errors) => {
        this.#running.delete(id);
        return errors
          .map((error) => redactedError(error, payload))
          .map(({ message, locations, path, extensions: { http: _http, ...extensions } }) => {
            return { message, locations, path, extensions };
          });
      },
      onNext(_connection, _id, payload, _args, result) {
        const { errors } = redactedResult(result, payload);
        return errors && { ...result, errors: errors.map((error) => error.toJSON()) };
      },
      onComplete: (_connection, id) => void this.#running.delete(id),
    });
  }

  async #receive(data: RawData, handle: (message: string) => Promise<void>): Promise<void> {
    let message: unknown;
    try {
      const text = String(data);
      checkJsonSize(text, this.settings.limits);
      message = parseExactJson(text);
    } catch (error) {
      if (error instanceof HopgateError) return this.socket.close(TOO_BIG, "The variables need too much memory.");
      message = undefined;
    }
    if (!isJsonObject(message)) return this.socket.close(CloseCode.BadRequest, "Invalid message received");
    if (message.type === MessageType.Complete) this.#cancel(message.id);
    try {
      // The library also takes a parsed message, though its type does not say so.
      await handle(message as unknown as string);
    } catch (error) {
      this.settings.onFault(error);
      this.socket.close(CloseCode.InternalServerError, "Unexpected error.");
    }
  }

  /** Bad credentials close the socket. One with none stays open, since it may log in. */
  async #connect(parameters: Readonly<Record<string, unknown>>): Promise<boolean> {
    this.#authorization = authorizationIn(parameters) ?? this.request.headers.authorization;
    if (!this.#authorization) return true;
    try {
      const { authenticator, principal, signal } = await this.service.contextOf(
        this.#authorization,
        this.#closed.signal,
      );
      await authenticator.verify(principal, signal);
      return true;
    } catch (error) {
      if (hasCode(error, "UNAUTHENTICATED") || this.#closed.signal.aborted) return false;
      if (!(error instanceof HopgateError)) throw error;
      this.socket.close(TRY_AGAIN_LATER, `The credentials cannot be checked now (${error.code}).`);
      return false;
    }
  }

  async #prepare(id: string, payload: SubscribePayload): Promise<ExecutionArgs | readonly GraphQLError[]> {
    const controller = new AbortController();
    this.#running.set(id, controller);
    try {
      const context = await this.service.contextOf(this.#authorization, controller.signal);
      const endpoint = await this.service.endpointFor(context);
      const pipeline = endpoint.getEnveloped({ ...context, req: this.request, params: payload });
      const document = pipeline.parse(payload.query);
      const errors: readonly GraphQLError[] = pipeline.validate(pipeline.schema, document);
      if (errors.length > 0) return errors;
      const args: ExecutionArgs = {
        schema: pipeline.schema,
        document,
        operationName: payload.operationName,
        variableValues: payload.variables,
        contextValue: await pipeline.contextFactory(),
      };
      this.#pipelines.set(args, pipeline);
      return args;
    } catch (error) {
      return [toClientError(error, this.settings.onFault)];
    }
  }

  #cancel(id: unknown): void {
    this.#running.get(id)?.abort(new HopgateError("CANCELLED", "The client has left."));
  }

  #cancelAll(): void {
    for (const id of this.#running.keys()) this.#cancel(id);
  }
}

/** A browser cannot set a socket's headers, so clients put them in `connection_init`, flat or under `headers`. */
function authorizationIn(parameters: Readonly<Record<string, unknown>>): string | undefined {
  const { headers, token } = parameters;
  const entries = Object.entries({ ...(isJsonObject(headers) ? headers : {}), ...parameters });
  const value = entries.find(([name]) => name.toLowerCase() === "authorization")?.[1];
  if (typeof value === "string") return value;
  return typeof token === "string" ? `Bearer ${token}` : undefined;
}
