import type { StylesheetJson } from "cytoscape";

/** The style of a drawing, in the colours that the page has now. Elements bring `label`, and nodes `colour`. */
export function currentLook(): StylesheetJson {
  const page = getComputedStyle(document.documentElement);
  const token = (name: string): string => page.getPropertyValue(`--${name}`).trim();
  const text = {
    label: "data(label)",
    "font-family": "Inter, system-ui, sans-serif",
    "text-outline-color": token("surface"),
    "text-outline-width": 2,
    "overlay-opacity": 0,
  };
  return [
    {
      selector: "node",
      style: {
        ...text,
        width: "data(size)",
        height: "data(size)",
        "background-color": "data(colour)",
        "border-width": 2,
        "border-color": token("surface"),
        color: token("text"),
        "font-size": 13,
        "font-weight": 500,
        "text-valign": "bottom",
        "text-margin-y": 4,
        "text-wrap": "ellipsis",
        "text-max-width": "130px",
        "min-zoomed-font-size": 5,
      },
    },
    {
      selector: "edge",
      style: {
        ...text,
        width: 1.25,
        "curve-style": "bezier",
        "control-point-step-size": 28,
        "line-color": token("edge"),
        "target-arrow-color": token("edge"),
        "target-arrow-shape": "triangle",
        "arrow-scale": 0.8,
        color: token("muted"),
        "font-size": 11,
        "text-rotation": "autorotate",
        "text-outline-width": 3,
        "min-zoomed-font-size": 6,
      },
    },
    { selector: "node.small", style: { "font-size": 16, "text-max-width": "160px" } },
    { selector: "edge.small", style: { "font-size": 13, width: 1.6 } },
    { selector: "edge.distant", style: { width: 3 } },
    { selector: "edge.unlabelled", style: { label: "" } },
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
      style: { "outline-width": 2.5, "outline-color": token("text"), "font-weight": 600 },
    },
    {
      selector: "edge.chosen, edge.near",
      style: {
        "line-color": token("muted"),
        "target-arrow-color": token("muted"),
        color: token("text"),
        "z-index": 1,
      },
    },
    { selector: "edge.chosen, edge.named", style: { label: "data(label)" } },
    { selector: "edge.chosen", style: { width: 3 } },
  ];
}
