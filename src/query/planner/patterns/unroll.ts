import { allOf } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { EdgePattern, NodePattern, PathPattern, RepeatedPattern } from "../../../model/algebra/pattern.js";
import { renameVariables } from "../../../model/algebra/rename.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { conditionsOf } from "./pattern-graph.js";

const MOST_EDGES = 6;

/** Paths of single edges that together match what the path does, or undefined if they would be too many or too long. */
export function unrolled(path: PathPattern, fresh: (name: string) => string): PathPattern[] | undefined {
  const [repeated, ...others] = path.elements.filter((element) => element.kind === "repeated");
  if (!repeated) return [path];
  const { min, max = Infinity, elements } = repeated;
  const isPlain = elements.length === 3 && !repeated.continueIf && !repeated.previousEdge;
  if (others.length > 0 || !isPlain || min === 0 || max > MOST_EDGES) return undefined;
  const position = path.elements.indexOf(repeated);
  return Array.from({ length: max - min + 1 }, (_, extra) => {
    const inner = Array.from(
      { length: min + extra - 1 },
      (): NodePattern => ({ kind: "node", variable: fresh("~node") }),
    );
    const nodes = [path.elements[position - 1] as NodePattern, ...inner, path.elements[position + 1] as NodePattern];
    const rounds = nodes
      .slice(1)
      .map((to, index) => roundBetween(repeated, (nodes[index] as NodePattern).variable, to.variable, fresh));
    const between = rounds.flatMap(({ edge }, index) => [edge, ...inner.slice(index, index + 1)]);
    return {
      ...path,
      elements: path.elements.toSpliced(position, 1, ...between),
      where: allOf([path.where, ...rounds.map(({ where }) => where)]),
    };
  });
}

function roundBetween(
  { elements, where }: RepeatedPattern,
  from: string,
  to: string,
  fresh: (name: string) => string,
): { readonly edge: EdgePattern; readonly where: Expression | undefined } {
  const [first, edge, last] = elements as readonly [NodePattern, EdgePattern, NodePattern];
  const all = allOf([...elements.flatMap(conditionsOf), where]);
  const outer = (all ? freeVariables(all) : []).filter((name) => !elements.some(({ variable }) => variable === name));
  const rename = renaming(fresh, [
    [first.variable, from],
    [last.variable, to],
    ...outer.map((name) => [name, name] as const),
  ]);
  return {
    edge: { ...edge, variable: rename(edge.variable), where: undefined },
    where: all && renameVariables(all, rename),
  };
}

/** Gives each variable a new name, always the same, but for those that are `fixed`. */
export function renaming(
  fresh: (name: string) => string,
  fixed: Iterable<readonly [string, string]> = [],
): (name: string) => string {
  const names = new Map(fixed);
  return (name) => names.get(name) ?? (names.set(name, fresh(name)).get(name) as string);
}
