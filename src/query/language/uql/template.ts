import type { Direction } from "../../../model/algebra/pattern.js";
import type { StepsContext } from "../generated/UqlParser.js";
import { errorAt, present } from "../source.js";
import { countOf, expected, type Range, rangeOf } from "./arguments.js";
import { checkSignature, keyOf, type Method, type Signature } from "./chain.js";

/** An edge template and the node template after it. */
export interface Link {
  readonly edge: Method;
  readonly direction: Direction;
  /** `nf()`, the filter of the nodes between the edges. */
  readonly inner?: Method;
  /** Absent for exactly one edge. */
  readonly steps?: Range & { readonly shortest: boolean };
  readonly node: Method;
}

/** `n().e().n()…`, and the methods that follow it. */
export interface Template {
  readonly first: Method;
  readonly links: readonly Link[];
  readonly rest: readonly Method[];
}

const DIRECTIONS: Readonly<Record<string, Direction>> = { e: "both", re: "out", le: "in" };
const NODE: Signature = { takes: [0, 1], alias: true };

function is(method: Method | undefined, name: string): boolean {
  return method?.name.toLowerCase() === name;
}

/** `methods` start with `n()`. `trailing` are those that may follow the last one. */
export function readTemplate(first: Method, methods: readonly Method[], trailing: Record<string, Signature>): Template {
  checkSignature(first, NODE);
  const links: Link[] = [];
  let position = 0;
  for (let edge = methods[0]; edge; edge = methods[position]) {
    const direction = DIRECTIONS[keyOf({ ...DIRECTIONS, ...trailing }, edge, first)];
    if (!direction) break;
    const next = methods[position + 1];
    const inner = is(next, "nf") ? next : undefined;
    position += inner ? 3 : 2;
    const node = methods[position - 1];
    if (!node || !is(node, "n")) throw expected(`.n() after ${edge.name}()`, (node ?? edge).syntax);
    links.push(readLink(edge, direction, inner, node));
  }
  return { first, links, rest: methods.slice(position) };
}

function readLink(edge: Method, direction: Direction, inner: Method | undefined, node: Method): Link {
  const steps = inner?.steps ?? edge.steps;
  checkSignature(edge, { takes: [0, 1], alias: !steps, steps: !inner?.steps });
  if (inner) checkSignature(inner, { takes: [0, 1], steps: true });
  if (inner && !steps) throw errorAt("SYNTAX_ERROR", "nf() needs a number of steps, as in nf()[:3].", inner.syntax);
  checkSignature(node, NODE);
  return { edge, direction, inner, steps: steps && stepsOf(steps), node };
}

function stepsOf(syntax: StepsContext): Link["steps"] {
  const range = syntax.argument();
  if (range) return { ...rangeOf(range), shortest: false };
  const max = countOf(present(syntax.expression()));
  return { min: Math.min(1, max), max, shortest: true };
}
