import { readFileSync } from "node:fs";
import { InvalidArgumentError, Option } from "commander";
import { DEFAULT_TOKEN_LIFETIME_MS, type LoginOptions } from "../../database/access/login/authenticator.js";
import { DEFAULT_CLOCK_TOLERANCE_MS } from "../../database/access/login/jwt.js";
import { numberBetween } from "./options.js";

const YEAR_SECONDS = 366 * 24 * 60 * 60;

export interface LoginFlags {
  readonly tokenLifetime: number;
  /** The content of the file. */
  readonly jwtKey?: string;
  readonly jwksUrl?: string;
  readonly jwtIssuer?: string;
  readonly jwtAudience?: string;
  readonly jwtPoliciesClaim?: string;
  readonly jwtClockTolerance?: number;
}

/** No secret is a flag, since other users of the machine can list a process's arguments. */
export function loginOptions(): Option[] {
  return [
    new Option("--token-lifetime <seconds>", "how long a token from login holds")
      .argParser(numberBetween(1, YEAR_SECONDS))
      .default(DEFAULT_TOKEN_LIFETIME_MS / 1000),
    new Option("--jwt-key <file>", "accept JWTs that this public key or shared secret verifies").argParser(readKey),
    new Option("--jwks-url <url>", "accept JWTs that the keys at this URL verify").conflicts("jwtKey"),
    new Option("--jwt-issuer <issuer>", "the iss that a JWT must have"),
    new Option("--jwt-audience <audience>", "the aud that a JWT must have"),
    new Option("--jwt-policies-claim <claim>", "the claim that names a JWT's policies (default: roles)"),
    new Option(
      "--jwt-clock-tolerance <seconds>",
      `how far the provider's clock may be off (default: ${DEFAULT_CLOCK_TOLERANCE_MS / 1000})`,
    ).argParser(numberBetween(0, 3600)),
  ];
}

function readKey(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    throw new InvalidArgumentError(`The file cannot be read (${(error as NodeJS.ErrnoException).code}).`);
  }
}

export function loginOptionsOf(flags: LoginFlags): LoginOptions {
  const jwt = {
    key: flags.jwtKey,
    jwksUrl: flags.jwksUrl,
    issuer: flags.jwtIssuer,
    audience: flags.jwtAudience,
    policiesClaim: flags.jwtPoliciesClaim,
    clockToleranceMs: flags.jwtClockTolerance && flags.jwtClockTolerance * 1000,
  };
  const wantsJwt = Object.values(jwt).some((value) => value !== undefined);
  return { tokenLifetimeMs: Math.round(flags.tokenLifetime * 1000), jwt: wantsJwt ? jwt : undefined };
}
