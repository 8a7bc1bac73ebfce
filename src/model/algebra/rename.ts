/** The fields, of any operator, pattern or expression, that hold the names of variables. */
const VARIABLE_FIELDS: ReadonlySet<string> = new Set([
  ...["variable", "variables", "accumulator", "from", "to", "edge", "node", "first", "path", "segment"],
  ...["carried", "introduces", "imports", "left", "right", "target"],
]);

/** A copy of a bound plan or expression with other names for its variables, where they are defined and where they are read. */
export function renameVariables<T extends object>(tree: T, rename: (name: string) => string): T {
  const visit = (node: unknown, holdsVariable: boolean): unknown => {
    if (typeof node === "string") return holdsVariable ? rename(node) : node;
    if (Array.isArray(node)) return node.map((item) => visit(item, holdsVariable));
    if (typeof node !== "object" || node === null || ("kind" in node && node.kind === "literal")) return node;
    const isVariable = "kind" in node && node.kind === "variable";
    return Object.fromEntries(
      Object.entries(node).map(([field, value]) => [
        field,
        visit(value, field === "name" ? isVariable : VARIABLE_FIELDS.has(field)),
      ]),
    );
  };
  return visit(tree, false) as T;
}
