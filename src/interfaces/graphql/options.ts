import type { LoginOptions } from "../../database/access/login/authenticator.js";
import type { Database } from "../../database/engine/database.js";
import { HopgateError } from "../../model/errors/error.js";
import type { Limits } from "../../model/limits/declarations.js";
import type { SchemaExtension } from "./typed/extension/options.js";

export interface GatewayOptions extends LoginOptions {
  /** Gives root its first password. It changes nothing once root has one. */
  readonly rootPassword?: string;
  /** The origins whose pages may call the gateway, such as `https://app.example`. By default there are none. */
  readonly corsOrigins?: readonly string[];
  /** Names besides the loopback ones that the `Host` header may have while root has no password, such as that of a reverse proxy. */
  readonly allowedHosts?: readonly string[];
  /** Serves `/metrics` to callers who have not logged in. */
  readonly publicMetrics?: boolean;
  /** Refuses a typed update or delete whose filter has lost any condition to a variable that was not sent. By default it only warns. */
  readonly strictFilters?: boolean;
  /** What the program adds to the typed schemas, by the name of their graph. */
  readonly graphs?: Readonly<Record<string, SchemaExtension>>;
  /** Receives each unexpected error, of which the client only learns that it happened. By default it is logged. */
  readonly onFault?: (error: unknown) => void;
}

export type GatewaySettings = Required<Omit<GatewayOptions, keyof LoginOptions | "rootPassword" | "graphs">> & {
  readonly graphs: ReadonlyMap<string, SchemaExtension>;
  readonly limits: Limits;
};

export function withDefaults(
  options: GatewayOptions,
  { limits, monitor }: Pick<Database, "limits" | "monitor">,
): GatewaySettings {
  return {
    corsOrigins: (options.corsOrigins ?? []).map(originOf),
    allowedHosts: (options.allowedHosts ?? []).map((name) => name.toLowerCase()),
    graphs: new Map(Object.entries(options.graphs ?? {})),
    limits,
    publicMetrics: options.publicMetrics ?? false,
    strictFilters: options.strictFilters ?? false,
    onFault: options.onFault ?? monitor.fault,
  };
}

/** As a browser sends it, with no path or default port. */
function originOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.host) return `${url.protocol}//${url.host}`;
  throw new HopgateError("INVALID_VALUE", `An origin looks like https://app.example, not ${text}.`);
}
