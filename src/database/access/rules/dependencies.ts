import { filtered, START } from "../../../model/algebra/build.js";
import type { LabelExpression } from "../../../model/algebra/expression.js";
import { THIS } from "../../../model/algebra/restriction.js";
import { operatorsOf } from "../../../model/algebra/walk.js";
import type { ElementKind } from "../../../model/values/element.js";
import type { RowRules } from "./row-rules.js";

type Labels = ReadonlySet<string> | "all";

/** The labels of the other elements on which it depends whether some elements can be read. */
export interface Dependencies {
  /** Those that a subquery of their rules may find. */
  readonly asked: Readonly<Record<ElementKind, Labels>>;
  /** Those of the nodes that may hide them, if they are edges. */
  readonly ends: Labels;
}

export function dependenciesOf(
  rules: RowRules,
  followed: readonly { readonly kind: ElementKind; readonly label?: string }[],
): Dependencies {
  const hasEdges = followed.some(({ kind }) => kind === "edge");
  const targets = rules.targets.filter(
    (target) =>
      (hasEdges && target.kind === "node") ||
      followed.some(({ kind, label = target.label }) => kind === target.kind && label === target.label),
  );
  const patterns = targets
    .flatMap(({ conditions }) => operatorsOf(filtered(START, [conditions.read])))
    .flatMap((step) => (step.kind === "match" ? step.paths.flatMap(({ elements }) => elements) : []))
    .flatMap((element) => (element.kind === "repeated" ? element.elements : element));
  const askedOf = (kind: ElementKind): Labels => {
    const others = patterns.filter((pattern) => pattern.kind === kind && pattern.variable !== THIS);
    const named = others.map(({ labels }) => labels && namesIn(labels));
    return named.every((names) => names !== undefined) ? new Set(named.flat()) : "all";
  };
  const ends = new Set(hasEdges ? rules.targetsOf("node").map(({ label }) => label) : []);
  return { asked: { node: askedOf("node"), edge: askedOf("edge") }, ends };
}

/** Labels of which a match must have one. Undefined if it need have none. */
function namesIn(labels: LabelExpression): string[] | undefined {
  if (labels.kind === "label") return [labels.name];
  if (labels.kind !== "and" && labels.kind !== "or") return undefined;
  const names = labels.operands.map(namesIn);
  return names.every((each) => each !== undefined) ? names.flat() : undefined;
}
