import type { Authenticator } from "../../database/access/login/authenticator.js";
import { isLoopback } from "../../database/access/loopback.js";
import { HopgateError } from "../../model/errors/error.js";
import type { GatewayOptions } from "./options.js";

/**
 * Gives root its first password, if there is one to give. Without one every caller is root, so nothing that suggests
 * otherwise is allowed. `host` is where the gateway will listen, if it has a server of its own.
 */
export async function secure(authenticator: Authenticator, options: GatewayOptions, host?: string): Promise<void> {
  const { signal } = new AbortController();
  if (options.rootPassword !== undefined) await authenticator.secure(options.rootPassword, signal);
  if (await authenticator.isSecured(signal)) return;
  const refuse = (rule: string): HopgateError =>
    new HopgateError(
      "FORBIDDEN",
      `While root has no password, ${rule}. Set HOPGATE_ROOT_PASSWORD, or in a program rootPassword, to give it one.`,
    );
  if (host !== undefined && !isLoopback(host)) throw refuse(`the gateway only listens on loopback, not on ${host}`);
  if (options.jwt) throw refuse("a request with no token acts as root, so JWTs would protect nothing");
}
