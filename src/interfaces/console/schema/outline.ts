import type { Counts, Link } from "../api/counts.js";
import { DEFAULT_SCHEMA, type Schema, type Schemas } from "../api/schemas.js";
import type { Figure } from "../drawing/figure.js";
import type { Palette } from "../drawing/palette.js";
import { formatCount } from "../format.js";

/** A diagram of more links than this shows the commonest. */
const MAX_LINKS = 400;

export interface CountedSchema extends Schema {
  readonly kind: "node" | "edge";
  readonly key: string;
  /** Missing while the elements are being counted, or if the user may not. */
  readonly count?: number;
}

const keyOf = (kind: CountedSchema["kind"], name: string): string => `${kind} ${name}`;

/** The schemas worth showing, nodes first. */
export function outlineOf(schemas: Schemas, counts?: Counts): CountedSchema[] {
  return [...counted("node", schemas.nodes, counts?.nodes), ...counted("edge", schemas.edges, counts?.edges)];
}

function counted(
  kind: CountedSchema["kind"],
  schemas: readonly Schema[],
  counts?: ReadonlyMap<string, number>,
): CountedSchema[] {
  const undeclared = [...(counts?.keys() ?? [])].filter((name) => schemas.every((schema) => schema.name !== name));
  return [...schemas, ...undeclared.map((name) => ({ name, properties: [] }))]
    .map((schema) => ({
      ...schema,
      kind,
      key: keyOf(kind, schema.name),
      count: counts && (counts.get(schema.name) ?? 0),
    }))
    .filter(({ name, properties, count }) => name !== DEFAULT_SCHEMA || properties.length > 0 || count);
}

/** A schema does not declare the ends of its edges, so the links are those that the data has. */
export function diagramOf(outline: readonly CountedSchema[], links: readonly Link[], palette: Palette): Figure {
  const nodes = outline.filter(({ kind }) => kind === "node");
  const isDrawn = (name: string): boolean => nodes.some((node) => node.name === name);
  return {
    nodes: nodes.map(({ key, name, count = 0 }) => ({
      id: key,
      label: name,
      colour: palette(name),
      size: 40 + 8 * Math.log10(count + 1),
    })),
    edges: links
      .filter(({ from, to }) => isDrawn(from) && isDrawn(to))
      .sort((left, right) => right.count - left.count)
      .slice(0, MAX_LINKS)
      .map(({ name, from, to, count }) => ({
        id: `${keyOf("edge", name)}\n${from}\n${to}`,
        label: `${name} · ${formatCount(count)}`,
        source: keyOf("node", from),
        target: keyOf("node", to),
      })),
    edgeLength: 210,
  };
}

/** The key of the schema that an element of the diagram stands for. */
export function schemaKeyOf(id: string | undefined): string | undefined {
  return id?.split("\n", 1)[0];
}
