/** Words for the rows that a loader leaves out. No advice here may lead to a run that loses rows. */
import { basename } from "node:path";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { schemaOfUuid } from "../../../model/catalog/lookup.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { NodeRecord } from "../../../model/values/element.js";
import { toLiteral } from "../../../model/values/text.js";
import { shellWord } from "../shell-word.js";
import type { Fault } from "./core-loader.js";
import type { Group } from "./growing-graph.js";
import { idSpacesOf, spacesIn } from "./id-spaces.js";

export interface Circumstances {
  readonly graph: GraphDefinition;
  readonly group: Group;
  /** The nodes that have the refused `_id`s, unless rows of this import are known to have made them. */
  readonly holders: ReadonlyMap<string, NodeRecord>;
  /** Whether the rows are a database's. */
  readonly hasOrigin: boolean;
}

export function describe(fault: Fault, circumstances: Circumstances): { error: HopgateError; column: string } {
  if ("error" in fault) {
    return { error: fault.error, column: fault.error.details?.property ?? "" };
  }
  const column = { duplicateId: "_id", missingFrom: "_from", missingTo: "_to" }[fault.problem];
  const message =
    fault.problem === "duplicateId"
      ? `The _id ${toLiteral(fault.id)} belongs to another ${takenBy(fault.id, circumstances)}`
      : `The edge's ${column} names no node: none has the _id ${toLiteral(fault.id)}. ${missingEnd(column, circumstances)}`;
  return { error: new HopgateError("CONSTRAINT_VIOLATION", message), column };
}

/** The label of a node that has some, and none of those that the group's rows have. */
export function foreignLabelOf(
  node: NodeRecord,
  graph: GraphDefinition,
  { labels, schema }: Group,
): string | undefined {
  const [own, wanted] = graph.open
    ? [node.labels, labels]
    : [[schemaOfUuid(graph, "node", node.uuid).name], [schema.name]];
  return own.some((label) => wanted.includes(label)) ? undefined : own[0];
}

function takenBy(id: string, { graph, group, holders, hasOrigin }: Circumstances): string {
  const { file, numbering } = group.batch;
  const holder = holders.get(id);
  if (!holder) {
    return "row of this import. If the rows are edges, name their ends with --source and --target. If another column tells them apart, give it as --id.";
  }
  const label = foreignLabelOf(holder, graph, group);
  if (label === undefined) {
    const advice = hasOrigin ? "--mode sync brings the graph up to date" : "--mode upsert updates it";
    return `node. If that is an earlier version of this row, ${advice}.`;
  }
  if (!numbering) return `node, which has the label ${label}. An _id is unique in the whole graph.`;
  const same = shellWord(`${label}=${basename(file)}`);
  return `node, which has the label ${label}. If this file numbers its rows by itself, give --id-spaces. If they are the same nodes, give it as ${same}.`;
}

function missingEnd(column: string, { graph, group: { batch } }: Circumstances): string {
  const create = "--create-nodes makes such nodes.";
  const spaces = idSpacesOf(graph);
  const end = column === "_from" ? 0 : 1;
  const own = spacesIn(graph, batch);
  if (!batch.numbering || spaces.length === 0 || own[end]) return create;
  const listed = `an id space (${spaces.join(", ")})`;
  // A column that names its kind of node, and none of these, more likely lacks its file.
  if (batch.numbering.spaces[end]) return `${create} If it is in ${listed}, --ends says which.`;
  const flag = `--ends ${shellWord(`${basename(batch.file)}=${own[0] ?? spaces[0]},${own[1] ?? spaces.at(-1)}`)}`;
  return `If it is in ${listed}, name those of both ends, as in ${flag}. Otherwise ${create}`;
}
