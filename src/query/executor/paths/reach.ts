import type { Leg, Reach } from "../../../model/algebra/traversal.js";
import { required } from "../../../model/errors/error.js";
import type { NodeValue } from "../../../model/values/element.js";
import { addTo } from "../adjacency.js";
import type { Compiler, Operator } from "../operator.js";
import { withValue } from "../row.js";
import { RoundRules } from "./round-rules.js";
import type { StrideReader } from "./stride-reader.js";
import { traversal } from "./traversal.js";

/** Nodes of one level that have come the same number of hops along the same leg. */
interface Front {
  readonly leg: number;
  readonly hops: number;
  readonly nodes: Map<number, NodeValue>;
}

/** The nodes at one distance from the start: those to go on from, and those at which the last leg ends. */
class Level {
  readonly fronts = new Map<string, Front>();
  readonly ends = new Map<number, NodeValue>();
  /** By leg, the nodes at which it starts and might end without a hop. */
  readonly #idle = new Map<number, NodeValue[]>();

  constructor(private readonly legs: readonly Leg[]) {}

  front(leg: number, hops: number): Front {
    const { min, max } = required(this.legs[leg], "leg");
    // Past its lower bound, how far a leg with no upper bound has come makes no difference.
    const counted = max === undefined ? Math.min(hops, min) : hops;
    const key = `${leg} ${counted}`;
    const front = this.fronts.get(key) ?? { leg, hops: counted, nodes: new Map() };
    this.fronts.set(key, front);
    return front;
  }

  startLeg(leg: number, node: NodeValue): void {
    const next = this.legs[leg];
    if (!next) {
      this.ends.set(node.uuid, node);
      return;
    }
    if (next.max !== 0) this.front(leg, 0).nodes.set(node.uuid, node);
    if (next.min === 0) addTo(this.#idle, leg, node);
  }

  /** A leg of no hops ends where it starts, so that node must meet its end condition. */
  async endIdleLegs(readers: readonly StrideReader[]): Promise<void> {
    for (const [leg, reader] of readers.entries()) {
      const idle = this.#idle.get(leg);
      for (const node of idle ? await reader.endsAmong(idle) : []) this.startLeg(leg + 1, node);
    }
  }
}

export function reach(compiler: Compiler, plan: Reach): Operator {
  const toSlot = compiler.slot(plan.to);
  const [first, ...rest] = plan.legs.map((leg) => new RoundRules(compiler, { ...leg, hops: [leg.hop] }));
  return traversal(compiler, plan, [required(first, "leg"), ...rest], async function* (row, start, readers) {
    const visited = new Set([start.uuid]);
    let level = new Level(plan.legs);
    level.startLeg(0, start);
    for (;;) {
      await level.endIdleLegs(readers);
      yield Array.from(level.ends.values(), (node) => withValue(row, toSlot, node));
      if (level.fronts.size === 0) return;
      level = await nextLevel(level, plan.legs, readers, visited);
    }
  });
}

async function nextLevel(
  level: Level,
  legs: readonly Leg[],
  readers: readonly StrideReader[],
  visited: Set<number>,
): Promise<Level> {
  const next = new Level(legs);
  const met = new Set<number>();
  for (const { leg, hops, nodes } of level.fronts.values()) {
    const { min, max = Infinity } = required(legs[leg], "leg");
    let onward: Front | undefined;
    for (const { to, continues, ends } of await required(readers[leg], "reader").read("forward", [...nodes.values()])) {
      if (visited.has(to.uuid) || !(continues || ends)) continue;
      met.add(to.uuid);
      if (ends && hops + 1 >= min) next.startLeg(leg + 1, to);
      if (!continues || hops + 1 >= max) continue;
      onward ??= next.front(leg, hops + 1);
      onward.nodes.set(to.uuid, to);
    }
  }
  for (const uuid of met) visited.add(uuid);
  return next;
}
