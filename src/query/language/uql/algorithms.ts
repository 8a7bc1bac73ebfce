import type { Command } from "../../../model/algebra/command.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { CallAlgorithm } from "../../../model/algebra/plan.js";
import { errorAt, positionOf } from "../source.js";
import { textOf } from "./arguments.js";
import {
  argument,
  type Chain,
  checkSignature,
  type Method,
  Methods,
  NO_ARGUMENT,
  ONE_ARGUMENT,
  OPTIONAL_ARGUMENT,
  optionalArgument,
} from "./chain.js";
import { type ChainClause, optionally } from "./clause.js";
import { expression } from "./expressions.js";
import { Aliases } from "./scope.js";
import { nameOf } from "./syntax.js";

const SIGNATURES = {
  params: OPTIONAL_ARGUMENT,
  write: OPTIONAL_ARGUMENT,
  stream: OPTIONAL_ARGUMENT,
  stats: NO_ARGUMENT,
};

/** An argument that configures something. In a command it can name no alias. */
export function settingsOf(method: Method | undefined, index = 0, scope = new Aliases()): Expression | undefined {
  const syntax = optionalArgument(method, index);
  return syntax && expression(syntax, { scope, inSettings: true });
}

function read(chain: Chain): { name: string; methods: Methods<keyof typeof SIGNATURES>; mode?: string } {
  checkSignature(chain.head, ONE_ARGUMENT);
  const methods = new Methods(chain, SIGNATURES);
  return { name: textOf(argument(chain.head)), methods, mode: methods.atMostOne("write", "stream", "stats")?.name };
}

/** `algo().params().write()`, which runs as a job. It is undefined for the other modes. */
export function writeback(chain: Chain, projection: string | undefined): Command | undefined {
  const { name, methods, mode } = read(chain);
  if (mode !== "write") return undefined;
  return {
    kind: "writeAlgorithm",
    algorithm: name,
    projection,
    parameters: settingsOf(methods.get("params")),
    destination: settingsOf(methods.get("write")),
    at: positionOf(argument(chain.head)),
  };
}

/** `algo().params()` in a query. Older UQL declares a second alias for the statistics. */
export function algorithm(clause: ChainClause): void {
  const { scope, flow, alias, secondAlias } = clause;
  const { name, methods, mode } = read(clause);
  if (!alias) {
    const message = "The results of algo() need an alias and a return, unless write() says where they go.";
    throw errorAt("INVALID_STATEMENT", message, clause.head.syntax);
  }
  const calls = [
    { declared: secondAlias, mode: "stats" } as const,
    { declared: alias, mode: mode === "stream" || mode === "stats" ? mode : "run" } as const,
  ];
  for (const { declared, mode } of calls) {
    if (!declared) continue;
    const step: Omit<CallAlgorithm, "input"> = {
      kind: "callAlgorithm",
      name,
      mode,
      parameters: settingsOf(methods.get("params"), 0, scope) ?? { kind: "record", fields: [] },
      options: mode === "stream" ? settingsOf(methods.get("stream"), 0, scope) : undefined,
      variable: scope.declare(nameOf(declared), declared).variable,
      at: positionOf(argument(clause.head)),
    };
    flow.add({ nature: "whole", build: optionally(clause, (input) => ({ ...step, input })) });
  }
}
