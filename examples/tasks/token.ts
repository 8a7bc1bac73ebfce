import { SignJWT } from "jose";
import { JWT_SECRET } from "./settings.js";

/** Stands in for an identity provider. */
export function tokenFor(user: string, team: string): Promise<string> {
  return new SignJWT({ sub: user, team, roles: ["member"] })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime("1h")
    .sign(Buffer.from(JWT_SECRET));
}
