import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { type Formulas, hasDefaults, keepingNulls, NO_FORMULAS } from "../../../storage/writes/formulas.js";
import type { Rights } from "../../access/rights.js";
import type { Declaration } from "../batch.js";

/** The parser takes long to load, so only a graph with a default or a check has to wait for it. */
export async function formulasOfLoad(
  graph: GraphDefinition,
  { username }: Rights,
  source: Declaration,
): Promise<Formulas> {
  if (!hasDefaults(graph) && graph.constraints.every(({ type }) => type !== "check")) return NO_FORMULAS;
  const { formulasOfUser } = await import("../../../query/formulas/formulas.js");
  return keepingNulls(formulasOfUser(username), ({ kind, name }, property) => {
    const declared = source.schemas.find((schema) => schema.kind === kind && schema.name === name);
    return declared?.properties.some((each) => each.name === property) ?? false;
  });
}
