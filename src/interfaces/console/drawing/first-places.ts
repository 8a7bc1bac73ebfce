/** Where nodes start. Forces cannot undo a knot, so a good start matters more than a long simulation. */
import type { Point } from "./boxes.js";

export type Neighbours = ReadonlyMap<string, ReadonlySet<string>>;

/** A component of more nodes than this starts as a disc, and not as a band. */
const MAX_LAYERED = 40;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

export interface Spacing {
  readonly edgeLength: number;
  /** The area that an average node needs. */
  readonly room: number;
  /** The width of the window over its height. */
  readonly aspect: number;
}

/** Spreads points evenly over a disc, as the seeds of a sunflower are. Each has `room` to itself. */
export function spiral(index: number, room: number, centre: Point = { x: 0, y: 0 }): Point {
  return polar(index * room, index * GOLDEN_RATIO, centre);
}

/** The point on the rim of a disc of that area, at that share of a full turn. */
function polar(area: number, turn: number, { x, y }: Point): Point {
  const [radius, angle] = [Math.sqrt(area / Math.PI), turn * 2 * Math.PI];
  return { x: x + radius * Math.cos(angle), y: y + radius * Math.sin(angle) };
}

export function besideNeighbours(
  neighbours: Neighbours,
  known: ReadonlyMap<string, Point>,
  room: number,
): Map<string, Point> {
  const places = new Map(known);
  for (const [id, others] of neighbours) {
    if (known.has(id)) continue;
    const anchor = [...others].map((other) => known.get(other)).find(Boolean);
    places.set(id, spiral(places.size - known.size + 1, room, anchor));
  }
  return places;
}

/** The largest component is in the middle, and the others are around it. */
export function byComponent(neighbours: Neighbours, spacing: Spacing): Map<string, Point> {
  const places = new Map<string, Point>();
  const stretch = Math.sqrt(spacing.aspect);
  for (const [index, members] of componentsOf(neighbours).entries()) {
    const area = index === 0 ? 0 : (places.size + members.length) * spacing.room * 1.5;
    const centre = polar(area, index * GOLDEN_RATIO, { x: 0, y: 0 });
    const placed = (members.length > MAX_LAYERED ? asDisc : asBand)(members, neighbours, spacing);
    for (const [id, { x, y }] of placed) places.set(id, { x: x + centre.x * stretch, y: y + centre.y / stretch });
  }
  return places;
}

function componentsOf(neighbours: Neighbours): string[][] {
  const seen = new Set<string>();
  const components: string[][] = [];
  for (const id of neighbours.keys()) {
    if (seen.has(id)) continue;
    const members = treeFrom(id, neighbours).layers.flat();
    for (const member of members) seen.add(member);
    components.push(members);
  }
  return components.sort((left, right) => right.length - left.length);
}

/** Stretched along the window, from one of its far ends. */
function* asBand(
  members: readonly string[],
  neighbours: Neighbours,
  { edgeLength, aspect }: Spacing,
): Generator<[string, Point]> {
  // Reversed, so that a path reads from its start.
  const layers = treeFrom(members.at(-1) ?? "", neighbours).layers.reverse();
  for (const [depth, layer] of layers.entries()) {
    for (const [index, id] of layer.entries()) {
      const along = (depth - (layers.length - 1) / 2) * edgeLength;
      const across = (index - (layer.length - 1) / 2) * (edgeLength / 2) + (depth % 2);
      yield [id, aspect >= 1 ? { x: along, y: across } : { x: across, y: along }];
    }
  }
}

/** In rings around its best-connected node. Each branch has a sector as wide as its share of the nodes. */
function* asDisc(
  members: readonly string[],
  neighbours: Neighbours,
  { room, aspect }: Spacing,
): Generator<[string, Point]> {
  const degree = (id: string): number => neighbours.get(id)?.size ?? 0;
  const hub = members.reduce((best, id) => (degree(id) > degree(best) ? id : best));
  const { layers, parents } = treeFrom(hub, neighbours);
  const sizes = new Map(members.map((id) => [id, 1]));
  for (const [id, parent] of [...parents].reverse()) sizes.set(parent, (sizes.get(parent) ?? 0) + (sizes.get(id) ?? 0));
  /** Where the sector of each node's next child starts, counted in nodes. */
  const starts = new Map<string | undefined, number>();
  let inside = 0;
  for (const layer of layers) {
    for (const [index, id] of layer.entries()) {
      const [start, size] = [starts.get(parents.get(id)) ?? 0, sizes.get(id) ?? 1];
      starts.set(parents.get(id), start + size).set(id, start);
      const area = (inside + ((index * GOLDEN_RATIO) % 1) * layer.length) * room;
      const { x, y } = polar(area, (start + size / 2) / members.length, { x: 0, y: 0 });
      yield [id, { x: x * Math.sqrt(aspect), y: y / Math.sqrt(aspect) }];
    }
    inside += layer.length;
  }
}

/** A breadth-first search. */
function treeFrom(root: string, neighbours: Neighbours): { layers: string[][]; parents: Map<string, string> } {
  const parents = new Map<string, string>();
  const layers: string[][] = [];
  for (let frontier = [root]; frontier.length > 0; ) {
    layers.push(frontier);
    frontier = frontier.flatMap((parent) => {
      const children = [...(neighbours.get(parent) ?? [])].filter((id) => id !== root && !parents.has(id));
      for (const child of children) parents.set(child, parent);
      return children;
    });
  }
  return { layers, parents };
}
