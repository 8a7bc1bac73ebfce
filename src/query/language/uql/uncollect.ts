import { call, extended, operation, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan } from "../../../model/algebra/plan.js";
import type { ItemContext } from "../generated/UqlParser.js";
import { present } from "../source.js";
import { expected } from "./arguments.js";
import type { Flow } from "./flow.js";
import { checkPlain, readItem } from "./items.js";
import type { Aliases } from "./scope.js";

/** `uncollect list as item`. Several lists are read side by side, and the shorter ones are padded with nulls. */
export function uncollect(syntax: readonly ItemContext[], scope: Aliases, flow: Flow): void {
  const items = syntax.map((item) => {
    checkPlain(item, "uncollect");
    if (!item.name()) throw expected("as and an alias after the list", item);
    return readItem(item, scope);
  });
  const lists = items.map(({ name, value, display }): Binding => {
    const alias = scope.bind(name, { variable: scope.variables.claim(name), display });
    return { variable: alias.variable, value };
  });
  const only = lists.length === 1 ? present(lists[0]) : undefined;
  flow.add({
    nature: "rowByRow",
    build: (input) =>
      only
        ? { kind: "unwind", input, list: only.value, variable: only.variable, at: only.value.at }
        : sideBySide(input, lists, scope),
  });
}

function sideBySide(input: Plan, lists: readonly Binding[], scope: Aliases): Plan {
  const named = lists.map(({ value }): Binding => ({ variable: scope.hidden("list"), value }));
  const longest = scope.hidden("longest");
  const candidate = scope.hidden("list");
  const sizeOf = (name: string): Expression => call("size", [variable(name)]);
  const isLonger = operation("greater", [sizeOf(candidate), sizeOf(longest)]);
  const list: Expression = {
    kind: "reduce",
    accumulator: longest,
    initial: operation("list", []),
    variable: candidate,
    list: operation(
      "list",
      named.map((each) => variable(each.variable)),
    ),
    body: {
      kind: "case",
      branches: [{ condition: isLonger, result: variable(candidate) }],
      otherwise: variable(longest),
    },
  };
  const position = { variable: scope.hidden("position"), first: 0 } as const;
  const rows: Plan = { kind: "unwind", input: extended(input, named), list, variable: scope.hidden("item"), position };
  const bindings = lists.map((each, index) => ({
    variable: each.variable,
    value: operation("index", [variable(present(named[index]).variable), variable(position.variable)]),
  }));
  return extended(rows, bindings);
}
