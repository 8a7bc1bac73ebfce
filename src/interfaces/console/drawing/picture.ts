import type { Core } from "cytoscape";
import type { Box } from "./boxes.js";
import { type CaptionedNode, drawCaptions } from "./captions.js";
import { pageColour } from "./look.js";

/** Image pixels to each one of the page, so that the picture stays sharp on a fine screen or in print. */
const DENSITY = 2;
/** No browser refuses a canvas of this side. */
const MAX_SIDE = 4096;
const MARGIN = 24;

/** A PNG of a whole drawing, on the page's background. `boundsAt` takes in the captions. */
export async function pictureOf(
  cy: Core,
  boundsAt: (zoom: number) => Box,
  nodes: readonly CaptionedNode[],
): Promise<Blob> {
  const { x1, y1, x2, y2, w, h } = cy.elements().boundingBox();
  const zoomFor = (side: number): number => Math.min(1, (MAX_SIDE / DENSITY - 2 * MARGIN) / side);
  const bounds = boundsAt(zoomFor(Math.max(w, h)));
  const [left, top] = [Math.min(x1, bounds.left), Math.min(y1, bounds.top)];
  const [across, down] = [Math.max(x2, bounds.right) - left, Math.max(y2, bounds.bottom) - top];
  const zoom = zoomFor(Math.max(across, down));
  const view = {
    zoom,
    pan: { x: MARGIN - left * zoom, y: MARGIN - top * zoom },
    width: Math.floor(across * zoom) + 2 * MARGIN,
    height: Math.floor(down * zoom) + 2 * MARGIN,
  };
  const size = { maxWidth: Math.ceil(w * zoom * DENSITY), maxHeight: Math.ceil(h * zoom * DENSITY) };
  const elements = await createImageBitmap(await cy.png({ output: "blob-promise", full: true, ...size }));

  const canvas = Object.assign(document.createElement("canvas"), {
    width: view.width * DENSITY,
    height: view.height * DENSITY,
  });
  const context = canvas.getContext("2d");
  if (!context) throw new Error("The browser has no room for the picture.");
  context.scale(DENSITY, DENSITY);
  context.fillStyle = pageColour("surface");
  context.fillRect(0, 0, view.width, view.height);
  context.drawImage(elements, x1 * zoom + view.pan.x, y1 * zoom + view.pan.y, w * zoom, h * zoom);
  drawCaptions(context, nodes, view);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("The browser has no room for the picture.")))),
  );
}
