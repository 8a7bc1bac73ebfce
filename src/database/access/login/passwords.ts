import { randomBytes, randomUUID, type ScryptOptions, scrypt, timingSafeEqual } from "node:crypto";
import { HopgateError } from "../../../model/errors/error.js";
import type { Value } from "../../../model/values/value.js";
import type { Login } from "../accounts.js";

const LEAST_LENGTH = 6;
const MOST_LENGTH = 64;
/** One of OWASP's settings: 32 MiB. Each hash records its own, so a later release can raise them. */
export const COST = { N: 2 ** 15, r: 8, p: 3 };
const KEY_BYTES = 32;
const SALT_BYTES = 16;

/** No message quotes the password. */
export async function newLogin(password: Value): Promise<Login> {
  if (typeof password !== "string") throw new HopgateError("TYPE_ERROR", "A password must be a string.");
  const { length } = [...password];
  if (length < LEAST_LENGTH || length > MOST_LENGTH) {
    throw new HopgateError("INVALID_VALUE", `A password must have ${LEAST_LENGTH} to ${MOST_LENGTH} characters.`);
  }
  const salt = randomBytes(SALT_BYTES).toString("base64url");
  const key = await derive(password, salt, COST);
  return withoutTokens({ passwordHash: ["scrypt", COST.N, COST.r, COST.p, salt, key.toString("base64url")].join("$") });
}

/** The same password, under which no earlier token holds. */
export function withoutTokens({ passwordHash }: Pick<Login, "passwordHash">): Login {
  return { passwordHash, stamp: randomUUID(), revoked: [] };
}

/** It takes as long without a login, so the time does not tell which users exist. */
export async function passwordMatches(password: string, login: Login | undefined): Promise<boolean> {
  const [, N = COST.N, r = COST.r, p = COST.p, salt = "", key = ""] = login?.passwordHash.split("$") ?? [];
  const derived = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) });
  return login !== undefined && timingSafeEqual(derived, Buffer.from(key, "base64url"));
}

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  const options: ScryptOptions = { ...cost, maxmem: 256 * cost.N * cost.r };
  return new Promise((resolve, reject) => {
    scrypt(password.normalize("NFKC"), salt, KEY_BYTES, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
