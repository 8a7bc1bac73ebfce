import { type Schedule, schedulesOn } from "../../model/definitions/schedules.js";
import { toLiteral } from "../../model/values/text.js";
import { PROJECTION_NOUNS } from "../access/command-needs.js";
import { withoutSecrets } from "../access/secrets.js";
import { declareDefinitions } from "../declarations/declare.js";
import { quoted } from "../declarations/schema-text.js";
import { optionsText, statementsOf } from "../declarations/statements.js";
import { timetableText } from "../jobs/timetable.js";
import { projectionsOf, type StoredProjection } from "../projections/stored-projection.js";
import type { Handler } from "./context.js";
import { tableOf } from "./tables.js";
import { readGraph } from "./transactions.js";

/** What an export holds, and the projections and scheduled jobs too. */
export const showCreateGraph: Handler<"showCreateGraph"> = async (command, context) => {
  const { rights } = context;
  const graph = await readGraph(context, command.graph);
  const visible = rights.viewOf(graph)?.definition ?? graph;
  const definitions = declareDefinitions(graph, rights) ?? {};
  const omitted = (definitions.omitted ?? []).map((words) => words.replace(" that its user may not see", ""));
  function shown<T>(noun: string, all: readonly T[], mayShow: (item: T) => boolean): T[] {
    if (!all.every(mayShow)) omitted.push(noun);
    return all.filter(mayShow);
  }
  if (visible.schemas.some((schema, at) => schema.properties.length !== graph.schemas[at]?.properties.length)) {
    omitted.push("properties");
  }
  const statements = [
    ...statementsOf(visible, definitions),
    ...shown("projections", projectionsOf(graph), ({ spelling }) =>
      rights.hasOn(graph.name, `SHOW_${PROJECTION_NOUNS[spelling]}`),
    ).map(projectionText),
    ...shown("scheduled jobs", schedulesOn(graph), ({ owner }) => rights.isRoot || owner.name === rights.username).map(
      scheduleText,
    ),
  ];
  if (omitted.length > 0) context.warn(`What you may not see is left out: some ${omitted.join(", ")}.`);
  const gql = statements.map((statement) => `${statement};`).join("\n");
  return { tables: [tableOf("_createGraph", [graph], { name: ({ name }) => name, gql: () => gql })] };
};

function projectionText({ name, spelling, server, scope, update }: StoredProjection): string {
  const direction = scope.direction === "both" ? "undirected" : scope.direction;
  const options = optionsText({ nodes: scope.node, edges: scope.edge, direction, load_id: scope.loadIds, update });
  const place = server === null ? "" : ` ON ${quoted(server)}`;
  return `CREATE ${spelling === "hdc" ? "HDC GRAPH" : "PROJECTION"} ${quoted(name)}${place} ${options}`;
}

function scheduleText({ name, timetable, paused, body }: Schedule): string {
  const schedule = `SCHEDULE ${timetableText(timetable)}${paused ? " DISABLED" : ""}`;
  return `CREATE SCHEDULED JOB ${quoted(name)} ${schedule} AS ${toLiteral(withoutSecrets(body))}`;
}
