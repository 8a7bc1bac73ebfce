import { type Result, type Row, type Statement, stream, type Table } from "../api/statements.js";

/** Keeps an endless stream from using up the tab's memory. */
export const MAX_STREAMED_ROWS = 100_000;
const REFRESH_MS = 100;

/** Reports the result of a stream as it grows, a few times a second. Returns whether it was read to its end. */
export async function collectStream(
  statement: Statement,
  signal: AbortSignal,
  report: (result: Result) => void,
): Promise<boolean> {
  const tables = new Map<string | null, Table & { readonly rows: Row[] }>();
  const warnings: string[] = [];
  let { graph } = statement;
  let room = MAX_STREAMED_ROWS;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const flush = (): void => {
    clearTimeout(timer);
    timer = undefined;
    report({
      tables: [...tables.values()].map((table) => ({ ...table, rows: [...table.rows] })),
      warnings: [...warnings],
      graph,
    });
  };
  try {
    for await (const batch of stream(statement, signal)) {
      const table = tables.get(batch.name) ?? { name: batch.name, columns: batch.columns, rows: [] };
      graph = batch.graph;
      warnings.push(...batch.warnings);
      tables.set(batch.name, table);
      table.rows.push(...batch.rows.slice(0, room));
      room -= batch.rows.length;
      if (room < 0) return false;
      timer ??= setTimeout(flush, REFRESH_MS);
      // Batches that are already buffered would follow each other with no chance for the page to paint.
      await new Promise((resolve) => setTimeout(resolve));
    }
    return true;
  } finally {
    flush();
  }
}
