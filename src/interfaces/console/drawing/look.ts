import type { StylesheetJson } from "cytoscape";

/** One of the colours that the page has now. */
export function pageColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** The style of a drawing, but for the captions of its nodes. Nodes bring `size` and `colour`, and edges `label`. */
export function currentLook(): StylesheetJson {
  return [
    {
      selector: "node",
      style: {
        width: "data(size)",
        height: "data(size)",
        "background-color": "data(colour)",
        "border-width": 2,
        "border-color": pageColour("surface"),
        "overlay-opacity": 0,
      },
    },
    {
      selector: "edge",
      style: {
        width: 1.25,
        "curve-style": "bezier",
        "control-point-step-size": 28,
        "line-color": pageColour("edge"),
        "target-arrow-color": pageColour("edge"),
        "target-arrow-shape": "triangle",
        "arrow-scale": 0.8,
        "overlay-opacity": 0,
        color: pageColour("muted"),
        "font-family": "Inter, system-ui, sans-serif",
        "font-size": 11,
        "text-rotation": "autorotate",
        "text-outline-color": pageColour("surface"),
        "text-outline-width": 3,
        "min-zoomed-font-size": 6,
      },
    },
    { selector: "edge.small", style: { "font-size": 12, width: 1.6 } },
    { selector: "edge.distant", style: { width: 3 } },
    { selector: "node.plain", style: { "border-width": 0 } },
    {
      selector: "edge.plain",
      style: { "curve-style": "haystack", "target-arrow-shape": "none", "line-color": pageColour("strong-line") },
    },
    {
      selector: "edge.chosen, edge.near, edge:loop",
      style: { "curve-style": "bezier", "target-arrow-shape": "triangle" },
    },
    {
      selector: "edge:loop",
      style: {
        "control-point-step-size": 56,
        "loop-direction": "0deg",
        "loop-sweep": "-60deg",
        "text-rotation": "none",
        "text-margin-y": -10,
      },
    },
    {
      selector: "node.chosen",
      style: { "outline-width": 2.5, "outline-color": pageColour("text") },
    },
    {
      selector: "edge.chosen, edge.near",
      style: {
        "line-color": pageColour("muted"),
        "target-arrow-color": pageColour("muted"),
        color: pageColour("text"),
        "z-index": 1,
      },
    },
    { selector: "edge.chosen, edge.named, edge.labelled", style: { label: "data(label)" } },
    { selector: "edge.chosen", style: { width: 3 } },
  ];
}
