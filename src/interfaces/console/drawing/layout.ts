import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import type { Figure } from "./figure.js";

const TICKS = 300;
/** How long the simulation runs before it lets the page answer its user. */
const SLICE_MS = 12;
/** The room around a node, for its caption. */
const CLEARANCE = 24;
const GRAVITY = 0.05;

export interface Point {
  x: number;
  y: number;
}

interface Body extends Point {
  readonly id: string;
  readonly radius: number;
}

interface LayoutOptions {
  /** Where nodes are already. The others start beside their neighbours. */
  readonly known: ReadonlyMap<string, Point>;
  /** The width of the window over its height. */
  readonly aspect: number;
  readonly signal: AbortSignal;
}

/** Places a figure's nodes by a simulation of forces. Once `signal` is aborted, the places mean nothing. */
export async function layOut(figure: Figure, { known, aspect, signal }: LayoutOptions): Promise<Map<string, Point>> {
  const neighbours = neighboursOf(figure);
  const places = known.size > 0 ? besideNeighbours(neighbours, known) : inLayers(neighbours, figure.edgeLength, aspect);
  const bodies: Body[] = figure.nodes.map(({ id, size }) => ({ id, radius: size / 2, x: 0, y: 0, ...places.get(id) }));
  // Parallel edges pull no harder than one.
  const links = [...neighbours].flatMap(([source, others]) =>
    [...others].filter((target) => source < target).map((target) => ({ source, target })),
  );
  const springs = forceLink<Body, (typeof links)[number]>(links).id(({ id }) => id);
  const repulsion = ({ id }: Body): number => (neighbours.get(id)?.size ? -5 : -1) * figure.edgeLength;
  const simulation = forceSimulation(bodies)
    .force("springs", springs.distance(figure.edgeLength))
    .force("repulsion", forceManyBody<Body>().strength(repulsion))
    .force(
      "collision",
      forceCollide<Body>(({ radius }) => radius + CLEARANCE),
    )
    .force("across", forceX().strength(GRAVITY / Math.sqrt(aspect)))
    .force("down", forceY().strength(GRAVITY * Math.sqrt(aspect)))
    .stop();

  let sliceEnd = performance.now() + SLICE_MS;
  for (let tick = 0; tick < TICKS && !signal.aborted; tick += 1) {
    simulation.tick();
    if (performance.now() < sliceEnd) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceEnd = performance.now() + SLICE_MS;
  }
  return new Map(bodies.map(({ id, x, y }) => [id, { x, y }]));
}

type Neighbours = ReadonlyMap<string, ReadonlySet<string>>;

function neighboursOf({ nodes, edges }: Figure): Neighbours {
  const neighbours = new Map(nodes.map(({ id }) => [id, new Set<string>()]));
  for (const { source, target } of edges) {
    neighbours.get(source)?.add(target);
    neighbours.get(target)?.add(source);
  }
  return neighbours;
}

/** Spreads points evenly over a disc, as the seeds of a sunflower are. */
function spiral(index: number, centre: Point = { x: 0, y: 0 }): Point {
  const [radius, angle] = [30 * Math.sqrt(index + 1), index * Math.PI * (3 - Math.sqrt(5))];
  return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
}

function besideNeighbours(neighbours: Neighbours, known: ReadonlyMap<string, Point>): Map<string, Point> {
  const places = new Map(known);
  for (const [id, others] of neighbours) {
    const anchor = [...others].map((other) => known.get(other)).find(Boolean);
    if (!known.has(id)) places.set(id, spiral(places.size - known.size, anchor));
  }
  return places;
}

/** Forces cannot undo a knot, so each component starts stretched along the window, from one of its far ends. */
function inLayers(neighbours: Neighbours, spacing: number, aspect: number): Map<string, Point> {
  const places = new Map<string, Point>();
  let components = 0;
  for (const id of neighbours.keys()) {
    if (places.has(id)) continue;
    const farEnd = layersFrom(id, neighbours).at(-1)?.[0] ?? id;
    // Reversed, so that a path reads from its start.
    const layers = layersFrom(farEnd, neighbours).reverse();
    const centre = spiral(9 * components++);
    layers.forEach((layer, depth) => {
      layer.forEach((member, index) => {
        const along = (depth - (layers.length - 1) / 2) * spacing;
        const across = (index - (layer.length - 1) / 2) * (spacing / 2) + (depth % 2);
        const [x, y] = aspect >= 1 ? [along, across] : [across, along];
        places.set(member, { x: centre.x + x, y: centre.y + y });
      });
    });
  }
  return places;
}

function layersFrom(start: string, neighbours: Neighbours): string[][] {
  const seen = new Set([start]);
  const layers: string[][] = [];
  let frontier = [start];
  while (frontier.length > 0) {
    layers.push(frontier);
    const reached = new Set(frontier.flatMap((id) => [...(neighbours.get(id) ?? [])]));
    frontier = [...reached].filter((id) => !seen.has(id));
    for (const id of frontier) seen.add(id);
  }
  return layers;
}
