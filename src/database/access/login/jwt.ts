import { createPublicKey, createSecretKey, type KeyObject } from "node:crypto";
import { createRemoteJWKSet, errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from "jose";
import { LRUCache } from "lru-cache";
import { HopgateError } from "../../../model/errors/error.js";
import { isLoopback } from "../loopback.js";
import type { Principal } from "../principal.js";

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
}

/** No user's name can have a colon, so an outside name is never taken for one. */
const NAME_PREFIX = "jwt:";
const LEAST_SECRET_BYTES = 32;
/** Checking a signature costs more than a look-up does, so its outcome is kept for a while. */
const VERIFIED = { max: 10_000, ttl: 30_000 };

export class JwtVerifier {
  readonly #key: JWTVerifyGetKey;
  readonly #verified = new LRUCache<string, Principal>(VERIFIED);

  constructor(private readonly options: JwtOptions) {
    this.#key = keyOf(options);
  }

  async principalOf(token: string): Promise<Principal> {
    const known = this.#verified.get(token);
    if (known) return known;
    const { issuer, audience, policiesClaim = "roles" } = this.options;
    try {
      const { payload } = await jwtVerify(token, this.#key, { issuer, audience, requiredClaims: ["exp", "sub"] });
      const policies = policiesIn(payload, policiesClaim);
      const expiresAt = (payload.exp ?? 0) * 1000;
      const principal: Principal = { kind: "external", name: NAME_PREFIX + payload.sub, policies, expiresAt };
      this.#verified.set(token, principal);
      return principal;
    } catch (error) {
      return { kind: "refused", reason: `The token was refused: ${this.#problemOf(error)}.` };
    }
  }

  /** The library's own messages name a claim or a step, and never quote the token. */
  #problemOf(error: unknown): string {
    if (error instanceof errors.JOSEError) return error.message;
    return this.options.jwksUrl
      ? "the identity provider's keys could not be fetched"
      : "its algorithm does not fit the key";
  }
}

function keyOf({ key, jwksUrl, audience }: JwtOptions): JWTVerifyGetKey {
  if (key !== undefined && jwksUrl === undefined) {
    const fixed = fixedKey(key.trim());
    return () => fixed;
  }
  if (jwksUrl === undefined || key !== undefined) throw invalid("JWTs need either a key or a JWKS URL, and not both.");
  const url = URL.canParse(jwksUrl) ? new URL(jwksUrl) : undefined;
  if (!url || !(url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url.hostname)))) {
    throw invalid("The JWKS URL must start with https://, except on loopback.");
  }
  if (audience === undefined)
    throw invalid("A JWKS URL needs an audience, so that only tokens meant for Hopgate pass.");
  return createRemoteJWKSet(url);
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
