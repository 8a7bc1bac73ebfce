import type { Grantee } from "../../../../model/algebra/command.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import { errorAt, present } from "../../source.js";
import { settingsOf } from "../algorithms.js";
import { optionalText, textOf } from "../arguments.js";
import { argument, type Method, NO_ARGUMENT, ONE_ARGUMENT, OPTIONAL_ARGUMENT } from "../chain.js";
import type { Subject, Subjects, Verbs } from "./subject.js";

/** What the older spelling of `create()` lists after the name, and after a user's password. */
const POSITIONAL_SETTINGS = ["graph_privileges", "system_privileges", "policies", "property_privileges"];

export const ACCESS_VERBS: Verbs = {
  show: {
    ...perGrantee((type) => ({
      ...OPTIONAL_ARGUMENT,
      build: (method) => ({ kind: "showGrantees", type, name: optionalText(method) }),
    })),
    self: { ...NO_ARGUMENT, build: () => ({ kind: "showSelf" }) },
    privilege: { ...NO_ARGUMENT, build: () => ({ kind: "showPrivileges" }) },
  },
  create: perGrantee(creating),
  alter: perGrantee((type) => ({
    ...ONE_ARGUMENT,
    modifiers: { set: ONE_ARGUMENT },
    build: (method, modifiers) => ({
      kind: "alterGrantee",
      grantee: granteeOf(type, method),
      settings: settingsOf(modifiers.require("set")),
    }),
  })),
  drop: perGrantee((type) => ({
    ...ONE_ARGUMENT,
    build: (method) => ({ kind: "dropGrantee", grantee: granteeOf(type, method) }),
  })),
  grant: granting("grant"),
  revoke: granting("revoke"),
};

function perGrantee(subject: (type: Grantee["type"]) => Subject): Subjects {
  return { user: subject("user"), policy: subject("policy") };
}

function granteeOf(type: Grantee["type"], method: Method): Grantee {
  return { type, name: textOf(argument(method)) };
}

function creating(type: Grantee["type"]): Subject {
  const leading = type === "user" ? 2 : 1;
  return {
    takes: [leading, leading + POSITIONAL_SETTINGS.length],
    modifiers: { params: OPTIONAL_ARGUMENT },
    build: (method, modifiers) => {
      const params = modifiers.get("params");
      const positional = positionalSettings(method, leading);
      if (params && positional) {
        throw errorAt("SYNTAX_ERROR", "Give the privileges as arguments or in params(), not both.", params.syntax);
      }
      return {
        kind: "createGrantee",
        grantee: granteeOf(type, method),
        password: type === "user" ? settingsOf(method, 1) : undefined,
        settings: positional ?? settingsOf(params),
      };
    },
  };
}

function positionalSettings(method: Method, leading: number): Expression | undefined {
  const fields = POSITIONAL_SETTINGS.flatMap((name, index) => {
    const value = settingsOf(method, leading + index);
    // Empty braces hold the place of any setting, a list included.
    const isPlaceholder = value?.kind === "record" && value.fields.length === 0;
    return value && !isPlaceholder ? [{ name, value }] : [];
  });
  return fields.length > 0 ? { kind: "record", fields } : undefined;
}

function granting(kind: "grant" | "revoke"): Subjects {
  return perGrantee((type) => ({
    ...ONE_ARGUMENT,
    modifiers: { params: ONE_ARGUMENT },
    build: (method, modifiers) => ({
      kind,
      grantee: granteeOf(type, method),
      grant: { level: "settings", settings: present(settingsOf(modifiers.require("params"))) },
    }),
  }));
}
