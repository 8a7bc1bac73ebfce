import { randomUUID } from "node:crypto";
import { HopgateError, required } from "../../../../model/errors/error.js";
import type { RecordValue } from "../../../../model/values/value.js";
import type { ElementModel, GraphModel } from "../model/model.js";
import type { RelationModel } from "../model/relations.js";
import type { Input } from "../plans/plan-builder.js";
import { recordOf } from "../plans/writes.js";

/** A node that is written, and the input that may say what it is to be linked to. */
export interface Owner {
  readonly id: string;
  readonly input: Input;
}

/** A node to link to, and the properties of the edge. */
interface LinkTarget {
  readonly id: string;
  readonly properties: RecordValue;
  readonly creates?: { readonly model: ElementModel; readonly input: Input };
}

/** What the input of one relationship field asks for one node. */
export interface LinkRequest {
  readonly targets: readonly LinkTarget[];
  /** `_id`s. */
  readonly disconnect: readonly string[];
  /** Every edge goes that leads to none of the targets. */
  readonly replaces: boolean;
  /** For the edge that a to-one field has already. */
  readonly properties?: RecordValue;
}

/** Edges name their ends by `_id`, so a new node gets its own before it is written. */
export function ownerOf(input: Input): Owner {
  const id = String(input._id ?? randomUUID());
  return { id, input: { ...input, _id: id } };
}

export function linkRequestOf(field: string, relation: RelationModel, given: unknown, graph: GraphModel): LinkRequest {
  const refuse = (problem: string): HopgateError => new HopgateError("INVALID_VALUE", `"${field}" ${problem}.`);
  const edge = required(relation.hop, "hop of a relationship").edge;

  function createdBy(input: Input): LinkTarget["creates"] & Owner {
    if (relation.far.schema) return { model: relation.far, ...ownerOf(input) };
    const [choice, other] = Object.entries(input).filter(([, each]) => each !== null);
    if (!choice || other) throw refuse("must name one type for each node to create, as in {Task: {…}}");
    return { model: required(graph.schemaOfType(choice[0]), "type to create"), ...ownerOf(choice[1] as Input) };
  }

  function targetsOf({ connect, create, properties: own }: Input, shared: RecordValue = new Map()): LinkTarget[] {
    const properties = new Map([...shared, ...recordOf(edge, (own ?? {}) as Input)]);
    return [
      ...listOf<string>(connect).map((id) => ({ id, properties })),
      ...listOf<Input>(create)
        .map(createdBy)
        .map((creates) => ({ id: creates.id, properties, creates })),
    ];
  }

  if (given === null && relation.many) throw refuse("is null. To remove all its edges, give {disconnectAll: true}");
  const input = (given ?? { disconnect: true }) as Input;
  const properties = input.properties ? recordOf(edge, input.properties as Input) : undefined;
  const targets = targetsOf(input);
  if (!relation.many) {
    if (targets.length > 1) throw refuse("leads to one node, so it takes either connect or create");
    const replaces = targets.length > 0 || input.disconnect === true;
    return { targets, disconnect: [], replaces, properties: replaces ? undefined : properties };
  }

  if (properties && !(input.connect || input.create || input.edges)) {
    throw refuse("has properties, but no connect or create to say which edges get them");
  }
  const single = listOf<Input>(input.edges).flatMap((each) => {
    const one = targetsOf(each, properties);
    if (one.length !== 1) throw refuse("takes either connect or create in each of its edges");
    return one;
  });
  const disconnect = listOf<string>(input.disconnect);
  return { targets: [...targets, ...single], disconnect, replaces: input.disconnectAll === true };
}

function listOf<Item>(input: unknown): Item[] {
  return [input ?? []].flat() as Item[];
}
