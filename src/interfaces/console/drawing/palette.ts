import { useMemo } from "react";
import { NO_LABEL } from "../api/counts.js";
import type { Graph } from "../api/graphs.js";
import { DEFAULT_SCHEMA, useSchemas } from "../api/schemas.js";

/** They are of middling lightness, so that they hold on both themes. */
const COLOURS = [
  "#e9a23b",
  "#1fa995",
  "#7c6fe8",
  "#e8637a",
  "#3f93e8",
  "#7fb13d",
  "#cf68cf",
  "#e5763a",
  "#35b6d4",
  "#a9845c",
];
const NEUTRAL = "#8b97a6";

/** The colour of a node schema. */
export type Palette = (schema: string | null) => string;

/** Colours go by a schema's place in its graph, so each keeps its own from one result to the next. */
export function usePalette(graph: Graph): Palette {
  const schemas = useSchemas(graph).data;
  return useMemo(() => {
    const names = schemas?.nodes.map(({ name }) => name).filter((name) => name !== DEFAULT_SCHEMA) ?? [];
    return (schema) => {
      if (schema === null || schema === DEFAULT_SCHEMA || schema === NO_LABEL) return NEUTRAL;
      // A user may read elements and yet not their graph's schemas.
      if (!names.includes(schema)) names.push(schema);
      return COLOURS[names.indexOf(schema) % COLOURS.length] ?? NEUTRAL;
    };
  }, [schemas]);
}
