/** Compiles one hop of a search, with its conditions as functions that the search calls. */
import { conjuncts } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Hop } from "../../../model/algebra/traversal.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import type { Table } from "../../../storage/snapshot/table.js";
import { isLabelTest } from "../../planner/patterns/predicates.js";
import { isVolatile } from "../../planner/purity.js";
import type { Builder } from "../builder.js";
import { Decline, type Js, js, TRUE } from "../code.js";
import { passing } from "../expressions/logic.js";
import { type ElementOperand, inOrder, isAmong, type Row, withVariables } from "../operand.js";
import { type Passage, passageOf, reversed } from "./hops.js";

/** One hop of a search, as a round or a k-hop leg describes it. */
export interface StepDescription {
  readonly hop: Hop;
  /** The variable for the node that the hop leaves. */
  readonly first?: string;
  readonly where?: Expression;
  readonly continueIf?: Expression;
}

export interface CompiledStep {
  /** Gives a `Step`. */
  readonly step: Js;
  readonly passage: Passage;
}

const NO_TEST = js`undefined`;

/** The parameters of a test: each an element in one of some tables, and the variable that it stands for, if any. */
export type Parameters = readonly (readonly [
  name: string | undefined,
  kind: ElementOperand["type"],
  tables: readonly Table[],
])[];

/** A function of some elements. `write` gets them as a row, and must write its `return`s. */
export function closureOver(
  builder: Builder,
  parameters: Parameters,
  expressions: readonly Expression[],
  row: Row,
  write: (inner: Builder, row: Row, elements: readonly ElementOperand[]) => void,
): Js {
  const { code } = builder;
  const elements = parameters.map(
    ([, type, tables]): ElementOperand => ({ type, code: code.module.name(), tables, isNullable: false }),
  );
  const own = parameters.flatMap(([name], position) =>
    name === undefined ? [] : [[name, elements[position] as ElementOperand] as const],
  );
  const outer = [...new Set(expressions.flatMap(freeVariables))].flatMap((name) => {
    const operand = own.some(([each]) => each === name) ? undefined : row.variables.get(name);
    // The quick tests of a boolean name other variables of the source.
    return operand
      ? [[name, operand.type === "packed" ? { ...operand, isTrue: undefined, isFalse: undefined } : operand] as const]
      : [];
  });
  const captured = outer.map(([, operand]) => operand.code);
  return code.closure(
    elements.map((element) => element.code),
    captured,
    (inner) => {
      write(builder.within(inner), withVariables({ variables: new Map(outer) }, own), elements);
    },
  );
}

/** `wanted` narrows the last parameter. Gives `undefined` if everything passes. */
export function testOf(
  builder: Builder,
  parameters: Parameters,
  conditions: readonly Expression[],
  row: Row,
  wanted?: readonly Table[],
): Js {
  if (conditions.some(isVolatile)) throw new Decline();
  const [name, , tables = []] = parameters.at(-1) ?? [];
  if (conditions.length === 0 && (!wanted || isAmong({ code: NO_TEST, tables }, wanted) === TRUE)) return NO_TEST;
  return closureOver(builder, parameters, conditions, row, (inner, own, elements) => {
    const last = elements.at(-1) as ElementOperand;
    inner.code.when(wanted ? isAmong(last, wanted) : TRUE, () => {
      const narrowed = wanted && name !== undefined ? withVariables(own, [[name, { ...last, tables: wanted }]]) : own;
      passing(inner, conditions, narrowed, () => inner.code.line(js`return true;`));
    });
    inner.code.line(js`return false;`);
  });
}

/** A walk goes on from where it arrives, so it may leave more tables than its start is in. */
function closedPassage(builder: Builder, hop: Hop, tests: readonly Expression[], start: readonly Table[]): Passage {
  for (let near = start; ; ) {
    const passage = passageOf(builder, hop, tests, near);
    const wider = inOrder([...near, ...passage.wanted]);
    if (wider.length === near.length) return passage;
    near = wider;
  }
}

/** Without `looksBack`, the step has no `behind`. */
export function compileStep(
  builder: Builder,
  description: StepDescription,
  start: ElementOperand,
  row: Row,
  looksBack: boolean,
): CompiledStep {
  const { hop, first, where, continueIf } = description;
  const isAboutEdge = (condition: Expression): boolean =>
    freeVariables(condition).some((name) => name === hop.edge || name === first);
  if (conjuncts(continueIf).some(isAboutEdge)) throw new Decline();
  const passage = closedPassage(builder, hop, conjuncts(where), start.tables);
  const tests = conjuncts(where).filter((test) => !isLabelTest(test, hop.edge) && !isLabelTest(test, hop.node));
  // A search from both ends asks about any node that the edges have, and about its own two ends.
  const nodes = builder.snapshot.tables("node");
  const pairs = passage.way.tables.flatMap(({ endPairs }) =>
    endPairs.flatMap(({ source, target }) => [source, target]),
  );
  const touched = nodes.filter((table) => pairs.includes(table));
  const onEdge = tests.filter(isAboutEdge);
  const readsEnds = onEdge.flatMap(freeVariables).some((name) => name === first || name === hop.node);
  const ends: Parameters = readsEnds
    ? [
        [first, "node", touched],
        [hop.node, "node", touched],
      ]
    : [];
  const crosses = testOf(builder, [[hop.edge, "edge", passage.way.tables], ...ends], onEdge, row);
  const arrival: Parameters = [[hop.node, "node", touched]];
  const enters = testOf(
    builder,
    arrival,
    tests.filter((test) => !isAboutEdge(test)),
    row,
    passage.wanted,
  );
  const passes = testOf(builder, arrival, conjuncts(continueIf), row);
  const ahead = builder.lists(passage.way).code;
  const behind = looksBack ? builder.lists(reversed(passage.way)).code : NO_TEST;
  const nodeLimit = builder.snapshot.numberLimit("node");
  return {
    step: js`{ nodeLimit: ${nodeLimit}, ahead: ${ahead}, behind: ${behind}, crosses: ${crosses}, enters: ${enters}, passes: ${passes} }`,
    passage,
  };
}
