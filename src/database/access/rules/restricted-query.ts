import { withRestriction } from "../../../model/algebra/restriction.js";
import type { Query } from "../../../model/algebra/statement.js";
import { operatorsOf } from "../../../model/algebra/walk.js";
import { HopgateError } from "../../../model/errors/error.js";
import { ELEMENT_KINDS } from "../../../model/values/element.js";
import type { Value } from "../../../model/values/value.js";
import type { GraphView } from "../graph-view.js";
import { listConditions, listName, ruleConditions, visibleName } from "./conditions.js";
import { restrict } from "./restrict.js";
import type { RowRules, Target, Test } from "./row-rules.js";
import type { RuleTester } from "./tester.js";

export interface RestrictedQuery {
  readonly query: Query;
  readonly tester: RuleTester;
  /** Those that the rules have added. */
  readonly parameters: ReadonlyMap<string, Value>;
}

/** Plans are cached by their query, so it is made once for all who have the same rules. Who they are is a parameter. */
const restricted = new WeakMap<RowRules, WeakMap<Query, Map<string, Query>>>();

/** The query as a user with these rules runs it. `view` is that of a user with property privileges too. */
export async function restrictQuery(
  query: Query,
  tester: RuleTester,
  view: GraphView | undefined,
): Promise<RestrictedQuery> {
  const { rules } = tester;
  if (query.mode !== "run") {
    const message = `The row rules of "${rules.graph.name}" apply to you, and a plan's figures count hidden elements too.`;
    throw new HopgateError("FORBIDDEN", `${message} Only root can ${query.mode.toUpperCase()} there.`, query.at);
  }
  const listed = rules.beyond(view);
  const parameters =
    query.projection === undefined ? await listsFor(query, listed, tester) : await visibleLists(tester);
  return { query: withRules(query, rules, listed), tester, parameters };
}

function withRules(query: Query, rules: RowRules, listed: readonly Target[]): Query {
  const byQuery = restricted.get(rules) ?? new WeakMap<Query, Map<string, Query>>();
  const versions = byQuery.get(query) ?? new Map<string, Query>();
  const key = listed.map((target) => rules.targets.indexOf(target)).join();
  const known = versions.get(key);
  if (known) return known;
  const isProjected = query.projection !== undefined;
  const plan = withRestriction(query.plan, (bound, names) =>
    restrict(bound, isProjected ? listConditions(rules) : ruleConditions(rules, names, listed), names),
  );
  const made = { ...query, plan };
  restricted.set(rules, byQuery.set(query, versions.set(key, made)));
  return made;
}

async function listsFor(query: Query, listed: readonly Target[], tester: RuleTester): Promise<Map<string, Value>> {
  const lists = new Map<string, Value>();
  if (listed.length === 0) return lists;
  const kinds = new Set<string>(operatorsOf(query.plan).map(({ kind }) => kind));
  if (!["match", "reach", "spread"].some((kind) => kinds.has(kind))) return lists;
  const tests: Test[] = ["read", ...(["update", "delete"] as const).filter((test) => kinds.has(test))];
  for (const target of listed) {
    for (const test of tests) lists.set(listName(target, test), await tester.list(test, target.kind, target.label));
  }
  return lists;
}

async function visibleLists(tester: RuleTester): Promise<Map<string, Value>> {
  const lists = new Map<string, Value>();
  for (const kind of ELEMENT_KINDS) {
    if (tester.rules.targetsOf(kind).length > 0) lists.set(visibleName(kind), await tester.list("read", kind));
  }
  return lists;
}
