/** Captions are drawn over Cytoscape's canvas, and not by it, so that they keep their size and never overlap. */
import { type Box, DisjointBoxes, overlap, type Point } from "./boxes.js";
import { pageColour } from "./look.js";

/** At a zoom of 1. */
const FONT_SIZE = 13;
const LEAST_FONT_SIZE = 10;
const MOST_FONT_SIZE = 16;
const MAX_WIDTH = 150;
const LINE_HEIGHT = 1.25;
/** Between a node and its caption, in ems. */
const GAP = 0.2;
/** From afar, captions keep up to this many pixels from each other, or they would hide the drawing. */
const MOST_SPACING = 40;
/** The zoom below which that spacing grows. */
const FAR_ZOOM = 0.45;

export const CAPTION_HEIGHT = FONT_SIZE * (LINE_HEIGHT + GAP);

export interface Caption {
  readonly text: string;
  /** At a zoom of 1. */
  readonly width: number;
}

export interface CaptionedNode extends Caption {
  readonly at: Point;
  readonly radius: number;
}

/** How the drawing maps to a canvas of this size. */
export interface View {
  readonly zoom: number;
  readonly pan: Point;
  readonly width: number;
  readonly height: number;
}

const fontOf = (size: number): string => `500 ${size}px Inter, system-ui, sans-serif`;
const ruler = document.createElement("canvas").getContext("2d");

/** Resolves once text can be measured in the font that it will have. */
export async function fontIsReady(): Promise<void> {
  await document.fonts.load(fontOf(FONT_SIZE)).catch(() => undefined);
  if (ruler) ruler.font = fontOf(FONT_SIZE);
}

/** A label on one line, cut to the greatest width. */
export function captionFor(label: string): Caption {
  const widthOf = (text: string): number => ruler?.measureText(text).width ?? 0;
  let text = label.replace(/\s+/g, " ");
  const characters = [...text];
  for (let width = widthOf(text); ; width = widthOf(text)) {
    if (width <= MAX_WIDTH || characters.length <= 1) return { text, width };
    characters.length = Math.max(1, Math.floor((characters.length * MAX_WIDTH) / width) - 1);
    text = `${characters.join("").trimEnd()}…`;
  }
}

/** How large captions are on the screen, against their size at a zoom of 1. */
export function captionScale(zoom: number): number {
  return Math.min(MOST_FONT_SIZE, Math.max(LEAST_FONT_SIZE, Math.floor(2 * FONT_SIZE * zoom) / 2)) / FONT_SIZE;
}

/** Draws each caption that is in view and has room. The nodes come in order of their claim to it. */
export function drawCaptions(context: CanvasRenderingContext2D, nodes: Iterable<CaptionedNode>, view: View): void {
  const { zoom, pan } = view;
  const size = FONT_SIZE * captionScale(zoom);
  const spacing = Math.max(0, 1 - zoom / FAR_ZOOM) * MOST_SPACING;
  const window: Box = { left: 0, top: 0, right: view.width, bottom: view.height };
  const taken = new DisjointBoxes();
  Object.assign(context, { font: fontOf(size), textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(context, { fillStyle: pageColour("text"), strokeStyle: pageColour("surface"), lineWidth: 3 });
  for (const { text, width, at, radius } of nodes) {
    const [x, middle] = [at.x * zoom + pan.x, (at.y + radius) * zoom + pan.y + (GAP + LINE_HEIGHT / 2) * size];
    const [across, down] = [((width * size) / FONT_SIZE + spacing) / 2 + 1, (LINE_HEIGHT * size + spacing) / 2];
    const box = { left: x - across, right: x + across, top: middle - down, bottom: middle + down };
    if (!overlap(box, window) || !taken.tryAdd(box)) continue;
    context.strokeText(text, x, middle);
    context.fillText(text, x, middle);
  }
}
