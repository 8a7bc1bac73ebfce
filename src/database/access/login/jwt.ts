import { createPublicKey, createSecretKey, type KeyObject } from "node:crypto";
import { decodeJwt, decodeProtectedHeader, errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from "jose";
import { LRUCache } from "lru-cache";
import { HopgateError } from "../../../model/errors/error.js";
import type { Logger } from "../../monitoring/logger.js";
import { isLoopback } from "../loopback.js";
import type { Principal } from "../principal.js";
import { ProviderKeys } from "./provider-keys.js";

/** How to accept the tokens of an identity provider. It needs either `key` or `jwksUrl`. */
export interface JwtOptions {
  /** A public key or a certificate in PEM, a public JWK in JSON, or else a shared secret of at least 32 bytes. */
  readonly key?: string;
  /** Where the provider publishes its keys. It must be `https:`, except on loopback. */
  readonly jwksUrl?: string;
  readonly issuer?: string;
  /** Required with `jwksUrl`, since a provider signs the tokens of all its applications with the same keys. */
  readonly audience?: string;
  /** The claim that names the user's policies, or a path to it such as `realm_access.roles`. The default is `roles`. */
  readonly policiesClaim?: string;
  /** How far the provider's clock may differ from this machine's, for `exp` and `nbf`. The default is 30 seconds. */
  readonly clockToleranceMs?: number;
}

/** No user's name can have a colon, so an outside name is never taken for one. */
const NAME_PREFIX = "jwt:";
const LEAST_SECRET_BYTES = 32;
/** Checking a signature costs more than a look-up does, so its outcome is kept for a while. A token's claims make its size. */
const VERIFIED = {
  maxSize: 4_000_000,
  ttl: 30_000,
  sizeCalculation: (_: Principal, token: string): number => token.length,
};
export const DEFAULT_CLOCK_TOLERANCE_MS = 30_000;

type Keys = Pick<ProviderKeys, "use">;

export class JwtVerifier {
  readonly #keys: Keys;
  readonly #toleranceMs: number;
  readonly #verified = new LRUCache<string, Principal>(VERIFIED);

  constructor(
    private readonly options: JwtOptions,
    logger: Logger,
  ) {
    this.#keys = keysOf(options, logger);
    this.#toleranceMs = options.clockToleranceMs ?? DEFAULT_CLOCK_TOLERANCE_MS;
    if (!(Number.isFinite(this.#toleranceMs) && this.#toleranceMs >= 0)) {
      throw invalid(`clockToleranceMs must be a number of 0 or more, not ${this.#toleranceMs}.`);
    }
  }

  /** Throws `BUSY` if it cannot tell now. */
  async principalOf(token: string): Promise<Principal> {
    const known = this.#verified.get(token);
    if (known) return known;
    try {
      // What is no JWT at all is refused whether or not the provider answers.
      decodeJwt(token);
      const payload = await this.#keys.use((keys) => this.#verify(token, keys));
      const policies = policiesIn(payload, this.options.policiesClaim ?? "roles");
      const expiresAt = (payload.exp ?? 0) * 1000 + this.#toleranceMs;
      const principal: Principal = {
        kind: "external",
        name: NAME_PREFIX + payload.sub,
        policies,
        claims: payload,
        expiresAt,
      };
      this.#verified.set(token, principal);
      return principal;
    } catch (error) {
      if (error instanceof HopgateError) throw error;
      // The library's own messages name a claim or a step, and never quote the token.
      const problem = error instanceof errors.JOSEError ? error.message : "its algorithm does not fit the key";
      return { kind: "refused", reason: `The token was refused: ${problem}.` };
    }
  }

  /** A token with no `kid` is tried with each key, and if none fits it may be of a key that is new. */
  async #verify(token: string, keys: JWTVerifyGetKey): Promise<JWTPayload> {
    const { issuer, audience, jwksUrl } = this.options;
    const checks = { issuer, audience, requiredClaims: ["exp", "sub"], clockTolerance: this.#toleranceMs / 1000 };
    const isWrongKey = (error: unknown): boolean => error instanceof errors.JWSSignatureVerificationFailed;
    try {
      return (await jwtVerify(token, keys, checks)).payload;
    } catch (error) {
      if (error instanceof errors.JWKSMultipleMatchingKeys) {
        for await (const key of error) {
          const verified = await jwtVerify(token, key, checks).catch((cause) =>
            isWrongKey(cause) ? undefined : Promise.reject(cause),
          );
          if (verified) return verified.payload;
        }
      } else if (!isWrongKey(error) || !jwksUrl || decodeProtectedHeader(token).kid !== undefined) {
        throw error;
      }
      throw new errors.JWKSNoMatchingKey();
    }
  }
}

function keysOf({ key, jwksUrl, audience }: JwtOptions, logger: Logger): Keys {
  if (key !== undefined && jwksUrl === undefined) {
    const fixed = fixedKey(key.trim());
    return { use: (verify) => verify(() => fixed) };
  }
  if (jwksUrl === undefined || key !== undefined) throw invalid("JWTs need either a key or a JWKS URL, and not both.");
  const url = URL.canParse(jwksUrl) ? new URL(jwksUrl) : undefined;
  if (!url || !(url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url.hostname)))) {
    throw invalid("The JWKS URL must start with https://, except on loopback.");
  }
  if (audience === undefined)
    throw invalid("A JWKS URL needs an audience, so that only tokens meant for Hopgate pass.");
  return new ProviderKeys(url, logger);
}

/** Anything that looks like a public key must be one: as a shared secret, it would let anyone sign. */
function fixedKey(text: string): KeyObject {
  try {
    if (text.includes("-----BEGIN")) return createPublicKey(text);
    if (text.startsWith("{")) return createPublicKey({ key: JSON.parse(text), format: "jwk" });
  } catch {
    throw invalid("The JWT key is not a valid public key in PEM or JWK form.");
  }
  if (Buffer.byteLength(text) >= LEAST_SECRET_BYTES) return createSecretKey(Buffer.from(text));
  throw invalid(`A shared JWT secret must have at least ${LEAST_SECRET_BYTES} bytes.`);
}

/** A list of names, or one text of them as in `scope`. */
function policiesIn(payload: JWTPayload, claim: string): string[] {
  const step = (value: unknown, key: string): unknown => (value as JWTPayload | undefined)?.[key];
  const found = payload[claim] ?? claim.split(".").reduce(step, payload);
  if (typeof found === "string") return found.split(/[\s,]+/);
  return Array.isArray(found) ? found.filter((name) => typeof name === "string") : [];
}

function invalid(message: string): HopgateError {
  return new HopgateError("INVALID_VALUE", message);
}
