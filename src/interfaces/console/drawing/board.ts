import cytoscape, { type Core } from "cytoscape";
import type { Figure } from "./figure.js";
import { layOut, type Point } from "./layout.js";
import { currentLook } from "./look.js";

const PADDING = 44;
/** Fitting a few nodes to the window would blow them up. */
const MAX_FIT_ZOOM = 1.25;
/** Below this, captions are set larger so that they can still be read. */
const SMALL_ZOOM = 0.75;
/** With more edges than this, their labels would hide the drawing. */
const MAX_LABELLED_EDGES = 24;
/** So many that they are seen from afar, where thin edges would vanish. */
const MANY_NODES = 120;
const MAX_ASPECT = 2.5;

export interface BoardEvents {
  onChoose(id: string | undefined): void;
  onOpen?(id: string): void;
}

/** A Cytoscape drawing that follows a figure. It stays fitted to its container until the user moves the view. */
export class Board {
  readonly #cy: Core;
  readonly #resizes = new ResizeObserver(() => this.#resize());
  #layout = new AbortController();
  #isFitted = true;
  #chosen: string | undefined;

  constructor(
    private readonly container: HTMLElement,
    events: () => BoardEvents,
  ) {
    const cy = cytoscape({ container, minZoom: 0.05, maxZoom: 4, autounselectify: true, boxSelectionEnabled: false });
    this.#cy = cy;
    cy.on("onetap", ({ target }) => events().onChoose(target === cy ? undefined : target.id()));
    cy.on("dbltap", "node", ({ target }) => events().onOpen?.(target.id()));
    cy.on("mouseover mouseout", "node, edge", ({ type }) =>
      container.classList.toggle("pointing", type === "mouseover"),
    );
    cy.on("dragpan scrollzoom pinchzoom drag", () => {
      this.#isFitted = false;
    });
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
    const places = hasNewNodes ? await layOut(figure, { known, aspect: this.#aspect(), signal }) : known;
    if (signal.aborted) return;
    this.#cy.batch(() => this.#draw(figure, places));
    if (hasNewNodes) this.fit();
    this.container.ariaBusy = "false";
  }

  choose(id: string | undefined): void {
    this.#chosen = id;
    this.#cy.elements(".chosen, .near").removeClass("chosen near named");
    if (id === undefined) return;
    const edges = this.#cy.getElementById(id).addClass("chosen").connectedEdges();
    edges.addClass(edges.length > MAX_LABELLED_EDGES ? "near" : "near named");
  }

  fit(): void {
    const cy = this.#cy;
    this.#isFitted = true;
    cy.fit(undefined, PADDING);
    cy.elements().toggleClass("small", cy.zoom() < SMALL_ZOOM);
    if (cy.zoom() > MAX_FIT_ZOOM) cy.zoom(MAX_FIT_ZOOM).center();
  }

  zoom(factor: number): void {
    const cy = this.#cy;
    this.#isFitted = false;
    cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
  }

  destroy(): void {
    this.#layout.abort();
    this.#resizes.disconnect();
    this.#cy.destroy();
  }

  #draw({ nodes, edges }: Figure, places: ReadonlyMap<string, Point>): void {
    const cy = this.#cy;
    const wanted = new Map([...nodes, ...edges].map((data) => [data.id, data]));
    cy.remove(cy.elements().filter((element) => !wanted.has(element.id())));
    for (const element of cy.elements()) element.data({ ...wanted.get(element.id()) });
    cy.add([...wanted.values()].filter(({ id }) => !cy.hasElementWithId(id)).map((data) => ({ data: { ...data } })));
    cy.nodes().positions((node) => places.get(node.id()) ?? node.position());
    cy.edges().toggleClass("unlabelled", edges.length > MAX_LABELLED_EDGES);
    cy.edges().toggleClass("distant", nodes.length > MANY_NODES);
    this.choose(this.#chosen);
  }

  /** A container that is hidden has no shape. */
  #aspect(): number {
    const aspect = this.#cy.width() / this.#cy.height() || 1;
    return Math.min(MAX_ASPECT, Math.max(1 / MAX_ASPECT, aspect));
  }

  #resize(): void {
    this.#cy.resize();
    if (this.#isFitted) this.fit();
  }
}
