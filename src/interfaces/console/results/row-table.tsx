// biome-ignore-all lint/suspicious/noArrayIndexKey: rows and columns are known only by their places, and never move.
import type { CSSProperties, ReactNode } from "react";
import type { Graph } from "../api/graphs.js";
import type { Table } from "../api/statements.js";
import { usePalette } from "../drawing/palette.js";
import { formatCount } from "../format.js";
import { ValueView } from "./value-view.js";

interface RowTableProps {
  readonly graph: Graph;
  readonly table: Table;
  /** How many rows come before these. */
  readonly start: number;
}

export function RowTable({ graph, table: { columns, rows }, start }: RowTableProps): ReactNode {
  const palette = usePalette(graph);
  const alignments = columns.map((_, column) => (rows.some((row) => typeof row[column] === "number") ? "figure" : ""));
  return (
    <table className="rows" style={{ "--columns": columns.length } as CSSProperties}>
      <thead>
        <tr>
          <th scope="col" className="ordinal" aria-label="Row" />
          {columns.map((name, column) => (
            <th key={column} scope="col" className={alignments[column]}>
              {name}
            </th>
          ))}
          <td className="filler" />
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index}>
            <th scope="row" className="ordinal">
              {formatCount(start + index + 1)}
            </th>
            {row.map((value, column) => (
              <td key={column} className={alignments[column]}>
                <div className="cell">
                  <ValueView value={value} palette={palette} />
                </div>
              </td>
            ))}
            <td className="filler" />
          </tr>
        ))}
      </tbody>
    </table>
  );
}
