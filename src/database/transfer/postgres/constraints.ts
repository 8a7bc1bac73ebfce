import type { DeclaredConstraint } from "../../declarations/definitions.js";
import type { MappedTable } from "./mapping.js";
import { columnsAt } from "./tables.js";

/** The keys and `NOT NULL`s of a table, as far as their columns are properties or whole ends. */
export function constraintsOf(
  { kind, label, table, properties, references }: MappedTable,
  notify: (message: string) => void,
): DeclaredConstraint[] {
  const nameOf = (number: number): string | undefined =>
    properties.find(({ column }) => column.number === number)?.name;
  const primary = kind === "node" ? table.constraints.find(({ type }) => type === "p")?.columns : undefined;
  const keys = table.uniqueKeys.flatMap((columns): DeclaredConstraint[] => {
    const names = columns.flatMap((number) => nameOf(number) ?? []);
    const type = String(columns) === String(primary) ? "key" : "unique";
    if (names.length === columns.length) return [{ kind, type, schema: label, properties: names }];
    const ends = (kind === "edge" ? ["_from", "_to"] : []).flatMap((name, position) => {
      const parts = references[position]?.columns;
      return parts?.every((number) => columns.includes(number)) ? { name, parts } : [];
    });
    if (columns.every((number) => nameOf(number) !== undefined || ends.some(({ parts }) => parts.includes(number)))) {
      return [{ kind, type: "unique", schema: label, properties: [...ends.map(({ name }) => name), ...names] }];
    }
    const listed = columnsAt(table, columns).map(({ name }) => name);
    notify(
      `${table.name}: no constraint can hold only part of an edge's end, so the key (${listed.join(", ")}) is left out.`,
    );
    return [];
  });
  const required = properties.filter(({ column }) => column.isNotNull && !primary?.includes(column.number));
  return [
    ...keys,
    ...required.map(({ name }) => ({ kind, type: "notNull" as const, schema: label, properties: [name] })),
  ];
}
