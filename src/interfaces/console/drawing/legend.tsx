import type { ReactNode } from "react";
import { NO_LABEL } from "../api/counts.js";
import { formatCount } from "../format.js";
import type { Palette } from "./palette.js";
import type { Scene } from "./scene.js";
import { Swatch } from "./swatch.js";

export function Legend({ scene, palette }: { readonly scene: Scene; readonly palette: Palette }): ReactNode {
  const counts = new Map<string | null, number>();
  for (const { schema } of scene.nodes.values()) counts.set(schema, (counts.get(schema) ?? 0) + 1);
  return (
    <ul className="legend" aria-label="Node schemas">
      {Array.from(counts, ([schema, count]) => (
        <li key={schema} className="chip">
          <Swatch colour={palette(schema)} />
          <span>{schema ?? NO_LABEL}</span> <small>{formatCount(count)}</small>
        </li>
      ))}
    </ul>
  );
}
