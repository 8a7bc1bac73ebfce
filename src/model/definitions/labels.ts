/** A label of an open graph exists while it is declared or an element has it, so writing elements never changes the catalog. */
export const DECLARED_LABELS = { node: "nodeLabel", edge: "edgeLabel" } as const;
