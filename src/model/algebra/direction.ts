import type { Direction } from "./pattern.js";

export function opposite(direction: Direction): Direction {
  if (direction === "both") return "both";
  return direction === "out" ? "in" : "out";
}
