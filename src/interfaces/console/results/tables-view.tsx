import { SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { Graph } from "../api/graphs.js";
import type { Table } from "../api/statements.js";
import { Choice } from "../controls/choice.js";
import { PAGE_SIZE, Pager } from "../controls/pager.js";
import { Placeholder } from "../controls/placeholder.js";
import { Scroller } from "../controls/scroller.js";
import { JsonView } from "./json-view.js";
import { RowTable } from "./row-table.js";

interface TablesViewProps {
  readonly graph: Graph;
  readonly tables: readonly Table[];
  readonly format: "Table" | "JSON";
  /** Of the table that is shown. */
  readonly index: number;
  onChoose(index: number): void;
}

/** One page of one table at a time, so that the work of showing a result does not grow with it. */
export function TablesView({ graph, tables, format, index, onChoose }: TablesViewProps): ReactNode {
  const [start, setStart] = useState(0);
  const names = tables.map(({ name }, place) => {
    const twins = tables.filter((other) => other.name === name);
    return twins.length > 1 ? `${name ?? "rows"} ${place + 1}` : (name ?? "rows");
  });
  const table = tables[index];
  if (!table) return null;
  const page = { ...table, rows: table.rows.slice(start, start + PAGE_SIZE) };
  return (
    <>
      <Scroller key={`${format} ${index} ${start}`} label="Rows">
        {format === "JSON" ? <JsonView table={page} /> : <RowTable graph={graph} table={page} start={start} />}
        {format === "Table" && table.rows.length === 0 && <Placeholder icon={SearchX} title="No rows" />}
      </Scroller>
      <footer>
        {tables.length > 1 && (
          <Choice
            label="Table"
            look="segments"
            options={names}
            value={names[index] ?? ""}
            onChange={(name) => {
              onChoose(names.indexOf(name));
              setStart(0);
            }}
          />
        )}
        <Pager start={start} total={table.rows.length} onChange={setStart} />
      </footer>
    </>
  );
}
