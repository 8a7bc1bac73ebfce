import cytoscape, { type Core } from "cytoscape";
import type { Box, Point } from "./boxes.js";
import {
  CAPTION_HEIGHT,
  type Caption,
  type CaptionedNode,
  captionFor,
  captionScale,
  drawCaptions,
  fontIsReady,
} from "./captions.js";
import type { Figure } from "./figure.js";
import { layOut } from "./layout.js";
import { currentLook } from "./look.js";
import { pictureOf } from "./picture.js";

/** Above and below, it keeps the drawing clear of the legend and the search field. */
const PADDING = { x: 16, y: 42 };
/** Fitting a few nodes to the window would blow them up. */
const MAX_FIT_ZOOM = 1.25;
/** Below these, edges are drawn thicker, or they would vanish. */
const SMALL_ZOOM = 0.75;
const DISTANT_ZOOM = 0.4;
/** With more edges than this, their labels would hide the drawing. */
const MAX_LABELLED_EDGES = 24;
/** With more elements than this, edges are plain lines, and a gesture moves a picture of the drawing. */
const MAX_DETAILED = 1200;
const MAX_ASPECT = 2.5;
/** How far a loop and its label reach above their node. */
const LOOP_HEIGHT = 56;

export interface BoardEvents {
  onChoose(id: string | undefined): void;
  onOpen?(id: string): void;
}

const isLarge = ({ nodes, edges }: Figure): boolean => nodes.length + edges.length > MAX_DETAILED;

/** A Cytoscape drawing that follows a figure. It stays fitted to its container until the user moves the view. */
export class Board {
  readonly #cy: Core;
  readonly #overlay = Object.assign(document.createElement("canvas"), { className: "captions" });
  readonly #resizes = new ResizeObserver(() => this.#resize());
  #layout = new AbortController();
  #isFitted = true;
  /** Of the container, when it was last shown. */
  #size: Point | undefined;
  #chosen: string | undefined;
  /** The largest nodes first. */
  #captioned = new Map<string, CaptionedNode>();
  /** The chosen node and its neighbours, whose captions come before all others. */
  #favoured: string[] = [];

  constructor(
    private readonly container: HTMLElement,
    first: Figure,
    events: () => BoardEvents,
  ) {
    const cy = cytoscape({
      container,
      minZoom: 0.01,
      maxZoom: 4,
      autounselectify: true,
      boxSelectionEnabled: false,
      textureOnViewport: isLarge(first),
    });
    this.#cy = cy;
    container.append(this.#overlay);
    cy.on("onetap", ({ target }) => events().onChoose(target === cy ? undefined : target.id()));
    cy.on("dbltap", "node", ({ target }) => events().onOpen?.(target.id()));
    cy.on("mouseover mouseout", "node, edge", ({ type }) =>
      container.classList.toggle("pointing", type === "mouseover"),
    );
    cy.on("dragpan scrollzoom pinchzoom drag", () => {
      this.#isFitted = false;
    });
    cy.on("render", () => this.#drawCaptions());
    this.#resizes.observe(container);
  }

  restyle(): void {
    this.#cy.style(currentLook());
  }

  /** Nodes that are drawn already move only to make room for new ones. */
  async show(figure: Figure): Promise<void> {
    this.#layout.abort();
    this.#layout = new AbortController();
    const { signal } = this.#layout;
    const known = new Map(this.#cy.nodes().map((node) => [node.id(), { ...node.position() }]));
    const hasNewNodes = figure.nodes.some(({ id }) => !known.has(id));
    this.container.ariaBusy = "true";
    await fontIsReady();
    if (signal.aborted) return;
    const captions = new Map(figure.nodes.map(({ id, label }) => [id, captionFor(label)]));
    const places = hasNewNodes ? await layOut(figure, { known, captions, aspect: this.#aspect(), signal }) : known;
    if (signal.aborted) return;
    this.#cy.batch(() => {
      this.#draw(figure, places, captions);
      // In a large drawing, fitting would take the user away from what they have just expanded.
      if (hasNewNodes && (this.#isFitted || !isLarge(figure))) this.fit();
    });
    this.container.ariaBusy = "false";
  }

  choose(id: string | undefined): void {
    this.#chosen = id;
    this.#cy.elements(".chosen, .near").removeClass("chosen near named");
    const chosen = this.#cy.getElementById(id ?? "").addClass("chosen");
    const edges = chosen.connectedEdges();
    edges.addClass(edges.length > MAX_LABELLED_EDGES ? "near" : "near named");
    this.#favoured = chosen.union(chosen.union(edges).connectedNodes()).map((element) => element.id());
  }

  /** Brings a node to the middle, near enough for every caption to show. */
  goTo(id: string): void {
    const node = this.#captioned.get(id);
    if (!node) return;
    this.#isFitted = false;
    this.#lookAt(node.at, Math.max(1, this.#cy.zoom()));
  }

  fit(): void {
    const cy = this.#cy;
    this.#isFitted = true;
    if (this.#captioned.size === 0 || cy.width() === 0) return;
    const zoomFor = ({ left, top, right, bottom }: Box): number => {
      const [across, down] = [
        (cy.width() - 2 * PADDING.x) / (right - left),
        (cy.height() - 2 * PADDING.y) / (bottom - top),
      ];
      return Math.max(cy.minZoom(), Math.min(MAX_FIT_ZOOM, across, down));
    };
    // How far the captions reach depends on the zoom, so that is estimated first.
    const bounds = this.#bounds(zoomFor(this.#bounds(1)));
    const { left, top, right, bottom } = bounds;
    const zoom = zoomFor(bounds);
    this.#lookAt({ x: (left + right) / 2, y: (top + bottom) / 2 }, zoom);
    if (cy.elements().length > MAX_DETAILED) return;
    cy.edges()
      .toggleClass("small", zoom < SMALL_ZOOM)
      .toggleClass("distant", zoom < DISTANT_ZOOM);
  }

  zoom(factor: number): void {
    const cy = this.#cy;
    this.#isFitted = false;
    cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
  }

  /** The whole drawing as a PNG. */
  picture(): Promise<Blob> {
    return pictureOf(this.#cy, (zoom) => this.#bounds(zoom), [...this.#inOrderOfClaim()]);
  }

  destroy(): void {
    this.#layout.abort();
    this.#resizes.disconnect();
    this.#cy.destroy();
  }

  #draw(figure: Figure, places: ReadonlyMap<string, Point>, captions: ReadonlyMap<string, Caption>): void {
    const cy = this.#cy;
    const { nodes, edges } = figure;
    const wanted = new Map([...nodes, ...edges].map((data) => [data.id, data]));
    cy.remove(cy.elements().filter((element) => !wanted.has(element.id())));
    for (const element of cy.elements()) {
      const data = wanted.get(element.id()) ?? {};
      if (Object.entries(data).some(([key, value]) => element.data(key) !== value)) element.data({ ...data });
    }
    cy.add([...wanted.values()].filter(({ id }) => !cy.hasElementWithId(id)).map((data) => ({ data: { ...data } })));
    cy.nodes().positions((node) => places.get(node.id()) ?? node.position());
    cy.edges().toggleClass("labelled", edges.length <= MAX_LABELLED_EDGES);
    cy.elements().toggleClass("plain", isLarge(figure));
    // Cytoscape changes a node's position in place, so a caption follows a node that is dragged.
    const captioned = nodes
      .toSorted((left, right) => right.size - left.size)
      .map(({ id, size }) => {
        const node = {
          text: "",
          width: 0,
          ...captions.get(id),
          at: cy.getElementById(id).position(),
          radius: size / 2,
        };
        return [id, node] as const;
      });
    this.#captioned = new Map(captioned);
    this.choose(this.#chosen);
  }

  *#inOrderOfClaim(): Generator<CaptionedNode> {
    yield* this.#favoured.flatMap((id) => this.#captioned.get(id) ?? []);
    yield* this.#captioned.values();
  }

  #drawCaptions(): void {
    const cy = this.#cy;
    const [width, height] = [cy.width(), cy.height()];
    const overlay = this.#overlay;
    const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    if (overlay.width !== pixels.width || overlay.height !== pixels.height) Object.assign(overlay, pixels);
    const context = overlay.getContext("2d");
    if (!context) return;
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    drawCaptions(context, this.#inOrderOfClaim(), { zoom: cy.zoom(), pan: cy.pan(), width, height });
  }

  /** Of the nodes with their captions, and of the loops, which reach beyond their nodes. */
  #bounds(zoom: number): Box {
    const scale = captionScale(zoom) / zoom;
    const loops = new Set(this.#cy.edges(":loop").map((loop) => loop.source().id()));
    const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    for (const [id, { at, radius, width }] of this.#captioned) {
      const reach = Math.max(radius, (scale * width) / 2);
      box.left = Math.min(box.left, at.x - reach);
      box.right = Math.max(box.right, at.x + reach);
      box.top = Math.min(box.top, at.y - radius - (loops.has(id) ? LOOP_HEIGHT : 0));
      box.bottom = Math.max(box.bottom, at.y + radius + scale * CAPTION_HEIGHT);
    }
    return box;
  }

  #lookAt({ x, y }: Point, zoom: number): void {
    const cy = this.#cy;
    cy.viewport({ zoom, pan: { x: cy.width() / 2 - x * zoom, y: cy.height() / 2 - y * zoom } });
  }

  /** A container that is hidden has no shape. */
  #aspect(): number {
    const aspect = (this.#cy.width() - 2 * PADDING.x) / (this.#cy.height() - 2 * PADDING.y);
    return aspect > 0 ? Math.min(MAX_ASPECT, Math.max(1 / MAX_ASPECT, aspect)) : 1;
  }

  /** What was in the middle stays there. */
  #resize(): void {
    const cy = this.#cy;
    cy.resize();
    if (cy.width() === 0) return;
    const before = this.#size ?? { x: cy.width(), y: cy.height() };
    this.#size = { x: cy.width(), y: cy.height() };
    if (this.#isFitted) this.fit();
    else cy.panBy({ x: (this.#size.x - before.x) / 2, y: (this.#size.y - before.y) / 2 });
  }
}
