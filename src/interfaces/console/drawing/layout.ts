import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import { DisjointBoxes, type Point } from "./boxes.js";
import { CAPTION_HEIGHT, type Caption } from "./captions.js";
import type { Figure } from "./figure.js";
import { besideNeighbours, byComponent, type Neighbours, type Spacing, spiral } from "./first-places.js";

const MOST_TICKS = 300;
const LEAST_TICKS = 40;
/** Ticks times nodes, which the time of a simulation follows. */
const EFFORT = 150_000;
/** In a drawing of more nodes than this, an expansion moves none of them. */
const MAX_MOVED = 300;
/** How long the work runs before it lets the page answer its user. */
const SLICE_MS = 20;
/** The least space around a node with its caption. */
const MARGIN = 4;
/** The area that a node is given, over that of its box. Boxes cannot be packed without gaps. */
const SLACK = 1.5;
/** From afar a caption shrinks less than the drawing does, so it is given more than its width. */
const CAPTION_ALLOWANCE = 1.15;
/** Fewer nodes than this fit the window as they are. */
const MIN_STRETCHED = 20;
const MAX_STRETCH = 1.6;
const HUB_DEGREE = 12;
const GRAVITY = 0.05;
/** The area for each spot that is tried for a node that has no room where it is. */
const SEARCH_STEP = 150;

/** A node with its caption. */
interface Body extends Point {
  readonly id: string;
  readonly radius: number;
  readonly width: number;
  readonly height: number;
}

interface LayoutOptions {
  /** Where nodes are already. The others start beside their neighbours. */
  readonly known: ReadonlyMap<string, Point>;
  readonly captions: ReadonlyMap<string, Caption>;
  /** The width of the window over its height. */
  readonly aspect: number;
  readonly signal: AbortSignal;
}

/** Places a figure's nodes so that no node or caption overlaps another. Once `signal` is aborted, the places mean nothing. */
export async function layOut(
  figure: Figure,
  { known, captions, aspect, signal }: LayoutOptions,
): Promise<Map<string, Point>> {
  const bodies = figure.nodes.map(({ id, size }): Body => {
    const width = Math.max(size, CAPTION_ALLOWANCE * (captions.get(id)?.width ?? 0)) + 2 * MARGIN;
    return { id, radius: size / 2, width, height: size + CAPTION_HEIGHT + 2 * MARGIN, x: 0, y: 0 };
  });
  const room = bodies.reduce((sum, body) => sum + roomOf(body), 0) / bodies.length;
  const spacing = { edgeLength: figure.edgeLength, room, aspect };
  const neighbours = neighboursOf(figure);
  const places = known.size > 0 ? besideNeighbours(neighbours, known, room) : byComponent(neighbours, spacing);
  for (const body of bodies) Object.assign(body, places.get(body.id));

  if (known.size > MAX_MOVED) {
    await inSlices(separate(bodies.toSorted((a, b) => Number(known.has(b.id)) - Number(known.has(a.id)))), signal);
  } else {
    await inSlices(simulate(bodies, neighbours, spacing), signal);
    await inSlices(
      separate(bodies.toSorted((a, b) => b.radius - a.radius || Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y))),
      signal,
    );
    if (bodies.length >= MIN_STRETCHED) stretch(bodies, aspect);
  }
  return new Map(bodies.map(({ id, x, y }) => [id, { x, y }]));
}

const roomOf = ({ width, height }: Body): number => width * height * SLACK;

function neighboursOf({ nodes, edges }: Figure): Neighbours {
  const neighbours = new Map(nodes.map(({ id }) => [id, new Set<string>()]));
  for (const { source, target } of edges) {
    neighbours.get(source)?.add(target);
    neighbours.get(target)?.add(source);
  }
  return neighbours;
}

function* simulate(bodies: Body[], neighbours: Neighbours, { edgeLength, room, aspect }: Spacing): Generator<void> {
  const degree = (id: string): number => neighbours.get(id)?.size ?? 0;
  // Parallel edges pull no harder than one. Those of a hub are long enough for its neighbours to fit around it.
  const links = [...neighbours].flatMap(([source, others]) =>
    [...others]
      .filter((target) => source < target)
      .map((target) => {
        const crowd = Math.max(degree(source), degree(target));
        const length = Math.max(edgeLength, 0.7 * Math.sqrt((crowd * room) / Math.PI));
        return {
          source,
          target,
          length,
          strength: Math.min(HUB_DEGREE / 2 / crowd, 1 / Math.min(degree(source), degree(target))),
        };
      }),
  );
  const springs = forceLink<Body, (typeof links)[number]>(links)
    .id(({ id }) => id)
    .distance(({ length }) => length)
    .strength(({ strength }) => strength);
  // Collisions alone space the leaves of a hub, and loose nodes. Repulsion would spread them over far more room.
  const isPacked = (id: string): boolean =>
    degree(id) <= 1 && [...(neighbours.get(id) ?? [])].every((other) => degree(other) > HUB_DEGREE);
  const repulsion = ({ id }: Body): number => (isPacked(id) ? -0.5 : -4) * edgeLength;
  const ticks = Math.min(MOST_TICKS, Math.max(LEAST_TICKS, EFFORT / bodies.length));
  const simulation = forceSimulation(bodies)
    .alphaDecay(1 - 0.01 ** (1 / ticks))
    .force("springs", springs)
    .force("repulsion", forceManyBody<Body>().strength(repulsion).theta(1.2))
    // A circle in a close packing takes the area of the hexagon around it.
    .force(
      "collision",
      forceCollide<Body>((body) => Math.sqrt(roomOf(body) / (2 * Math.sqrt(3)))),
    )
    .force("across", forceX().strength(GRAVITY / aspect ** 0.75))
    .force("down", forceY().strength(GRAVITY * aspect ** 0.75))
    .stop();
  for (let tick = 0; tick < ticks; tick += 1) {
    simulation.tick();
    yield;
  }
}

/** Forces leave some overlaps. Each body in turn takes the nearest spot that those before it have left free. */
function* separate(bodies: readonly Body[]): Generator<void> {
  const taken = new DisjointBoxes();
  for (const body of bodies) {
    for (let attempt = 0; ; attempt += 1) {
      // The spots thin out with distance, so that a way out of a crowd is soon found.
      const { x, y } = spiral(attempt, SEARCH_STEP + attempt, body);
      const [left, top] = [x - body.width / 2, y - body.radius - MARGIN];
      if (!taken.tryAdd({ left, top, right: left + body.width, bottom: top + body.height })) continue;
      Object.assign(body, { x, y });
      break;
    }
    yield;
  }
}

/** Spreads the bodies along the side on which the window has room to spare. That can make no overlap. */
function stretch(bodies: readonly Body[], aspect: number): void {
  const extent = (places: number[]): number => Math.max(...places) - Math.min(...places);
  const spare = (aspect * extent(bodies.map(({ y }) => y))) / extent(bodies.map(({ x }) => x));
  const axis = spare > 1 ? "x" : "y";
  const factor = Math.min(MAX_STRETCH, Math.max(spare, 1 / spare) * 0.95);
  if (factor > 1) for (const body of bodies) body[axis] *= factor;
}

async function inSlices(steps: Iterable<void>, signal: AbortSignal): Promise<void> {
  let sliceEnd = performance.now() + SLICE_MS;
  for (const _step of steps) {
    if (signal.aborted) return;
    if (performance.now() < sliceEnd) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceEnd = performance.now() + SLICE_MS;
  }
}
