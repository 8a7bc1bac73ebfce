/** A graph remembers the labels whose `_id`s have a prefix, so that a later import of their files finds the same nodes. */
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { objectsOf, withObject } from "../../../model/catalog/objects.js";
import { checkName } from "../../../model/definitions/naming.js";
import type { Batch, Row } from "../batch.js";
import { isSameNoun, looseName } from "../loose-name.js";

const ID_SPACE = "idSpace";

export function idSpacesOf(graph: GraphDefinition): string[] {
  return objectsOf(graph, ID_SPACE).map(({ name }) => name);
}

export function withIdSpace(graph: GraphDefinition, space: string): GraphDefinition {
  checkName("label", space);
  return idSpacesOf(graph).includes(space) ? graph : withObject(graph, ID_SPACE, space, true);
}

/** For each key of the batch, the space of the graph that it is in. A column may name one in the singular. */
export function spacesIn(graph: GraphDefinition, { kind, numbering }: Batch): (string | undefined)[] {
  const known = idSpacesOf(graph);
  return (numbering?.spaces ?? []).map((wanted) => {
    if (wanted === null) return undefined;
    if (known.includes(wanted)) return wanted;
    return kind === "edge" ? known.find((space) => isSameNoun(space, wanted)) : undefined;
  });
}

/** The batch with whole `_id`s for keys. An end that is whole already stays as it is. */
export function withPrefixes(batch: Batch, spaces: readonly (string | undefined)[]): Batch {
  if (spaces.every((space) => space === undefined)) return batch;
  const prefixes = spaces.map((space) => (space === undefined ? "" : `${space}:`));
  const { kind, columns, numbering } = batch;
  const idColumn = columns.some(({ name }) => looseName(name) === "id") ? undefined : numbering?.idColumn;
  const idOf = (key: string, index: number): string => {
    const prefix = prefixes[index] ?? "";
    return key === "" || (kind === "edge" && key.startsWith(prefix)) ? key : prefix + key;
  };
  const rowOf = ({ line, keys, labels, cells }: Row): Row => ({
    line,
    keys: keys.map(idOf),
    labels,
    cells: idColumn ? [...cells, keys[0] || null] : cells,
  });
  return { ...batch, columns: idColumn ? [...columns, idColumn] : columns, rows: batch.rows.map(rowOf) };
}
