/** The columns of a file of nodes that refer to the nodes of a file, as `customerID` does in `orders.csv`. */
import type { ElementKind } from "../../../model/values/element.js";
import type { Batch, Numbering } from "../batch.js";
import { isRoleWord, referentOf } from "./column-names.js";
import type { Evidence, NodeSets } from "./evidence.js";
import type { Source } from "./source.js";

export interface ForeignKey {
  readonly column: number;
  /** Of its edges. */
  readonly label: string;
  /** Of the nodes that it refers to. */
  readonly space: string | undefined;
}

/** By their names. One that names a part to play, such as `manager_id`, refers to its own file. */
export function foreignKeysOf(file: Evidence, id: number, nodes: NodeSets): ForeignKey[] {
  return file.references.flatMap((column) => {
    const label = referentOf(file.nameOf(column)) ?? "";
    const set = nodes.namedBy(file.nameOf(column)) ?? (isRoleWord(label) ? file : undefined);
    return set && column !== id && label.length > 1 ? { column, label, space: set.space } : [];
  });
}

/** An edge for each row that has a value in the column. */
export function edgesOfKey(
  file: Evidence,
  { id, label: from }: { readonly id: number; readonly label: string | undefined },
  { column, label }: ForeignKey,
  numbering?: Numbering,
): Source {
  const labels = [label];
  const positions = { _from: id + 1, _to: column + 1 };
  async function* batches(kind: ElementKind): AsyncGenerator<Batch> {
    if (kind !== "edge") return;
    for await (const records of file.outline.rows()) {
      const rows = records
        .filter(({ fields }) => !file.isMissing(fields[column] ?? ""))
        .map(({ line, fields }) => ({ line, keys: [fields[id] ?? "", fields[column] ?? ""], labels, cells: [] }));
      if (rows.length > 0) yield { kind, file: file.outline.file, columns: [], positions, rows, numbering };
    }
  }
  return {
    titles: [],
    isEdgeList: false,
    surveys: [],
    covers: [{ kind: "edge", label, from: file.roles._labels < 0 ? from : undefined }],
    batches,
  };
}
