import type { LoginSession } from "../../../database/access/login/authenticator.js";
import type { Rights } from "../../../database/access/rights.js";
import type { Builder } from "./builder.js";
import { readRights } from "./catalog-access.js";

/** Adds `login`, `logout` and `viewer`. */
export function addLoginFields(builder: Builder): void {
  const session = builder.objectRef<LoginSession>("Session").implement({
    fields: (t) => ({
      token: t.exposeString("token", { description: "To be sent as `Authorization: Bearer TOKEN`." }),
      expiresAt: t.string({ description: "In ISO 8601.", resolve: (each) => new Date(each.expiresAt).toISOString() }),
    }),
  });
  const viewer = builder.objectRef<Rights>("Viewer").implement({
    fields: (t) => ({ username: t.exposeString("username") }),
  });

  builder.queryField("viewer", (t) =>
    t.field({
      type: viewer,
      description: "The user that the request acts as.",
      resolve: (_root, _args, context) => readRights(context),
    }),
  );
  builder.mutationFields((t) => ({
    login: t.field({
      type: session,
      args: { username: t.arg.string({ required: true }), password: t.arg.string({ required: true }) },
      resolve: (_root, { username, password }, { authenticator, address, signal }) =>
        authenticator.logIn(username, password, address, signal),
    }),
    logout: t.boolean({
      description:
        "Revokes the request's token or, with `everywhere`, all of its user's. It is false if no token from `login` was sent.",
      args: { everywhere: t.arg.boolean({ defaultValue: false }) },
      resolve: (_root, { everywhere }, { authenticator, principal, signal }) =>
        authenticator.logOut(principal, everywhere ?? false, signal),
    }),
  }));
}
