import type { TypedName } from "../../../../model/algebra/command.js";
import { writes } from "../../../../model/algebra/walk.js";
import type { GraphDefinition } from "../../../../model/catalog/catalog.js";
import type { Procedure } from "../../../../model/definitions/procedures.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { parseBody } from "../../../../query/routines/body.js";
import { builtInsOf } from "../../../../query/routines/inline.js";
import { compileProcedure } from "../../../../query/routines/stored-procedure.js";
import type { GraphModel } from "./model.js";
import { legalName, Namespace, typeFamily } from "./names.js";

/** A stored procedure under its GraphQL names. */
export interface ProcedureModel {
  readonly procedure: Procedure;
  readonly fieldName: string;
  readonly writes: boolean;
  /** By argument name, in order. */
  readonly parameters: ReadonlyMap<string, TypedName>;
  /** By field name, in order. */
  readonly columns: ReadonlyMap<string, TypedName>;
}

const MUTATION_VERBS = ["insert", "upsert", "update", "delete"];

/** A procedure yields its name to a root field that comes from a schema. */
export function procedureModelsOf({ definition, schemas, procedures }: GraphModel): ProcedureModel[] {
  const queries = new Namespace(schemas.flatMap(({ rootFields }) => [rootFields.list, rootFields.byKey]));
  const written = (definition.open ? ["Node", "Edge"] : schemas.map(({ typeName }) => typeName)).map(typeFamily);
  const mutations = new Namespace(
    written.flatMap(({ element, many }) => MUTATION_VERBS.flatMap((verb) => [verb + element, verb + many])),
  );
  return procedures.map((procedure) => {
    const isWriter = writes(parseBody(procedure.body).plan);
    return {
      procedure,
      fieldName: (isWriter ? mutations : queries).claim(legalName(procedure.name)),
      writes: isWriter,
      parameters: byLegalName(procedure.parameters),
      columns: byLegalName(procedure.returns.length > 0 ? procedure.returns : undeclaredColumns(procedure, definition)),
    };
  });
}

/** GraphQL keeps the names that start with two underscores for itself. */
function byLegalName(items: readonly TypedName[]): Map<string, TypedName> {
  const names = new Namespace();
  return new Map(items.map((item) => [names.claim(legalName(item.name).replace(/^__+|^$/, "_")), item]));
}

/** A body that no longer fits the graph has none, and says why when it is called. */
function undeclaredColumns(procedure: Procedure, graph: GraphDefinition): TypedName[] {
  try {
    const { columns } = compileProcedure(procedure, graph, builtInsOf(graph));
    return columns.map(({ variable }) => ({ name: variable, type: { kind: "any" } }));
  } catch (error) {
    if (error instanceof HopgateError) return [];
    throw error;
  }
}
