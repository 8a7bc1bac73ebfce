import type { Command, CommandOf, ProjectionSpelling } from "../../model/algebra/command.js";
import type { Catalog, IndexDefinition } from "../../model/catalog/catalog.js";
import { findGraph } from "../../model/catalog/lookup.js";
import { projectionsOf } from "../projections/stored-projection.js";
import { accountsOf } from "./accounts.js";
import type { GraphView } from "./graph-view.js";
import type { GraphPrivilege, SystemPrivilege } from "./privileges.js";
import type { Rights } from "./rights.js";

type Kind = Command["kind"];

interface Asker {
  readonly rights: Rights;
  readonly catalog: Catalog;
  /** The request's current graph. */
  readonly graph: string;
}

/** Throws `FORBIDDEN` unless the user may run the command. */
type Need<C> = (command: C, asker: Asker) => void;

const anyUser: Need<unknown> = () => {};

function system(privilege: SystemPrivilege): Need<unknown> {
  return (_command, { rights }) => rights.require(privilege);
}

/** On the graph that the command names, or else on the current one. */
function onGraph(privilege: GraphPrivilege): Need<Command> {
  return (command, { rights, graph }) =>
    rights.requireOn(("graph" in command ? command.graph : undefined) ?? graph, privilege);
}

function viewOf({ rights, catalog, graph: name }: Asker): GraphView | undefined {
  const graph = findGraph(catalog, name);
  return graph && rights.viewOf(graph);
}

export const INDEX_NOUNS = {
  property: "INDEX",
  spatial: "INDEX",
  fulltext: "FULLTEXT",
  vector: "VECTOR_INDEX",
} as const;
export const PROJECTION_NOUNS = { hdc: "HDC_GRAPH", projection: "PROJECT" } as const;
const GRANTEE_NOUNS = { user: "USER", policy: "POLICY" } as const;

const TRIGGER_PRIVILEGES = ["ALTER_SCHEMA", "READ", "INSERT", "UPDATE", "DELETE"] as const;

type Verb = "SHOW" | "CREATE" | "DROP";

function onIndex(verb: Verb): Need<{ readonly type: IndexDefinition["type"] }> {
  return ({ type }, { rights, graph }) => rights.requireOn(graph, `${verb}_${INDEX_NOUNS[type]}`);
}

function onProjection(verb: Verb): Need<{ readonly spelling: ProjectionSpelling }> {
  return ({ spelling }, { rights, graph }) => rights.requireOn(graph, `${verb}_${PROJECTION_NOUNS[spelling]}`);
}

function onGrantee(verb: Verb | "ALTER"): Need<CommandOf<"createGrantee" | "alterGrantee" | "dropGrantee">> {
  return ({ grantee }, { rights }) => rights.require(`${verb}_${GRANTEE_NOUNS[grantee.type]}`);
}

const toCreateLike: Need<CommandOf<"createGraph" | "createGraphType">> = ({ shape, ifTaken }, { rights }) => {
  rights.require("CREATE_GRAPH");
  if (ifTaken === "replace") rights.require("DROP_GRAPH");
  if (shape.kind === "like") rights.requireOn(shape.name, "SHOW_SCHEMA");
};

/** Whether a new constraint holds tells of the elements that row rules hide. */
function requireEveryElement(rights: Rights, graph: string): void {
  if (!rights.managesRulesOn(graph)) rights.requireNoRulesOn(graph, "Checking a new constraint");
}

const toChangeEnds: Need<unknown> = (_command, { rights, graph }) => {
  rights.requireOn(graph, "ALTER_SCHEMA");
  requireEveryElement(rights, graph);
};

const toManageRules: Need<unknown> = (_command, { rights, graph }) => {
  rights.requireOn(graph, "ALTER_SCHEMA");
  rights.requireOn(graph, "READ");
  if (!rights.managesRulesOn(graph)) throw rights.lacks(`read on every property of "${graph}"`);
};

export const NEEDS: { readonly [K in Kind]: Need<CommandOf<K>> } = {
  showGraphs: system("SHOW_GRAPH"),
  // The handler leaves out the rest of what the user may not see.
  showCreateGraph(command, asker) {
    for (const privilege of ["SHOW_SCHEMA", "SHOW_PROPERTY"] as const) onGraph(privilege)(command, asker);
  },
  createGraph(command, asker) {
    toCreateLike(command, asker);
    const { copyOf } = command;
    if (copyOf === undefined) return;
    asker.rights.requireOn(copyOf, "READ");
    asker.rights.requireNoRulesOn(copyOf, "A copy");
    if (!asker.rights.properties.allowsAllOf("read", copyOf))
      throw asker.rights.lacks(`read on every property of "${copyOf}"`);
  },
  alterGraph: system("ALTER_GRAPH"),
  moveGraph: system("ALTER_GRAPH"),
  dropGraph: system("DROP_GRAPH"),
  useGraph: anyUser,
  compactGraph: system("COMPACT"),
  truncate({ graph }, { rights }) {
    rights.require("TRUNCATE");
    rights.requireNoRulesOn(graph, "TRUNCATE");
  },

  showGraphTypes: system("SHOW_GRAPH"),
  createGraphType: toCreateLike,
  dropGraphType: system("DROP_GRAPH"),

  showSchemas: onGraph("SHOW_SCHEMA"),
  createSchemas: onGraph("CREATE_SCHEMA"),
  alterSchema: onGraph("ALTER_SCHEMA"),
  addEnds: toChangeEnds,
  dropEnds: toChangeEnds,
  dropSchemas: onGraph("DROP_SCHEMA"),

  showProperties: onGraph("SHOW_PROPERTY"),
  // Whether the elements meet a new check tells of the values that it names.
  createProperties({ element, schema, properties }, { rights, catalog, graph: name }) {
    rights.requireOn(name, "CREATE_PROPERTY");
    const graph = findGraph(catalog, name);
    const named = properties.flatMap(({ requirements = [] }) => requirements.flatMap((each) => each.properties));
    if (properties.some((each) => each.requirements?.length || each.default !== undefined))
      requireEveryElement(rights, name);
    const others = named.filter((each) => properties.every((added) => added.name !== each));
    for (const property of others)
      if (graph) rights.storedViewOf(graph)?.requireOnAll("read", element, schema, property);
  },
  editProperty({ element, schema, property, edit }, { rights, catalog, graph: name }) {
    rights.requireOn(name, "ALTER_PROPERTY");
    const graph = findGraph(catalog, name);
    if (graph && edit.part === "default") rights.viewOf(graph)?.requireOnAll("write", element, schema, property);
    if (edit.part !== "enum") return;
    requireEveryElement(rights, name);
    for (const privilege of ["CREATE_CONSTRAINT", "DROP_CONSTRAINT"] as const) rights.requireOn(name, privilege);
    if (graph) rights.storedViewOf(graph)?.requireOnAll("read", element, schema, property);
  },
  alterProperty: onGraph("ALTER_PROPERTY"),
  dropProperties: onGraph("DROP_PROPERTY"),
  loadProperty: ({ loaded }, { rights, graph }) => rights.requireOn(graph, loaded ? "LTE" : "UFE"),

  showLabels: onGraph("SHOW_SCHEMA"),
  createLabel: onGraph("CREATE_SCHEMA"),
  dropLabel({ element, name }, asker) {
    asker.rights.requireOn(asker.graph, "DROP_SCHEMA");
    asker.rights.requireNoRulesOn(asker.graph, "Dropping a label");
    viewOf(asker)?.requireLabelChange(element, name);
  },

  showConstraints: onGraph("SHOW_CONSTRAINT"),
  // Whether a constraint holds tells of the values, and its error quotes them.
  createConstraint({ rule }, { rights, catalog, graph: name }) {
    rights.requireOn(name, "CREATE_CONSTRAINT");
    requireEveryElement(rights, name);
    const graph = findGraph(catalog, name);
    const view = graph && rights.storedViewOf(graph);
    if (rule.type === "edgeKey")
      for (const each of rule.properties) view?.requireOnAll("read", "edge", undefined, each.name);
    else for (const property of rule.properties) view?.requireOnAll("read", rule.element, rule.schema, property);
  },
  dropConstraint: onGraph("DROP_CONSTRAINT"),

  showIndexes: onIndex("SHOW"),
  createIndex(command, asker) {
    onIndex("CREATE")(command, asker);
    for (const { schema, property } of command.fields) {
      viewOf(asker)?.requireOnAll("read", command.element, schema, property);
    }
  },
  dropIndex: onIndex("DROP"),

  showProcedures: system("SHOW_PROCEDURE"),
  createProcedure({ ifTaken, runsAsCreator }, { rights, catalog }) {
    rights.require("CREATE_PROCEDURE");
    if (runsAsCreator && !accountsOf(catalog).user.has(rights.username)) {
      throw rights.lacks("an account, whose rights the procedure could run with");
    }
    if (ifTaken === "replace") rights.require("DROP_PROCEDURE");
  },
  dropProcedure: system("DROP_PROCEDURE"),
  showFields: onGraph("SHOW_SCHEMA"),
  createField: onGraph("ALTER_SCHEMA"),
  dropField: onGraph("ALTER_SCHEMA"),
  showTriggers: onGraph("SHOW_SCHEMA"),
  // A body runs with the rights of whoever fires it, so its author must have them all.
  createTrigger(_command, { rights, graph }) {
    for (const privilege of TRIGGER_PRIVILEGES) rights.requireOn(graph, privilege);
    if (!rights.properties.allowsAllOf("write", graph)) throw rights.lacks(`write on every property of "${graph}"`);
  },
  dropTrigger: onGraph("ALTER_SCHEMA"),

  // The handlers show only those on graphs with SHOW_JOB, and change only those with STOP_JOB too.
  showSchedules: anyUser,
  createSchedule(command, asker) {
    onGraph("SHOW_JOB")(command, asker);
    onGraph("STOP_JOB")(command, asker);
  },
  dropSchedule: anyUser,
  pauseSchedule: anyUser,

  setParameter: anyUser,
  showSessions: system("TOP"),
  showTransactions: system("TOP"),
  showJobs: onGraph("SHOW_JOB"),
  // The handler lets a user without STOP_JOB stop only their own.
  stopJob(command, asker) {
    if (!asker.rights.hasAnyOn(asker.graph)) onGraph("STOP_JOB")(command, asker);
  },
  clearJobs: onGraph("CLEAR_JOB"),
  showProcesses: system("TOP"),
  killProcess: system("KILL"),
  showCache: system("STAT"),
  controlCache: system("COMPACT"),
  showStatistics: system("STAT"),

  showProjections: onProjection("SHOW"),
  createProjection: onProjection("CREATE"),
  dropProjection({ name }, asker) {
    const graph = findGraph(asker.catalog, asker.graph);
    const spelling = graph && projectionsOf(graph).find((each) => each.name === name)?.spelling;
    const held = asker.rights.hasOn(asker.graph, "DROP_HDC_GRAPH") ? "hdc" : "projection";
    onProjection("DROP")({ spelling: spelling ?? held }, asker);
  },
  showAlgorithms: anyUser,
  // The handler checks the properties, once it has worked out the parameters.
  writeAlgorithm: onGraph("ALGO"),

  showGrantees: ({ type }, { rights }) => rights.require(`SHOW_${GRANTEE_NOUNS[type]}`),
  showSelf: anyUser,
  showPrivileges: system("SHOW_PRIVILEGE"),
  createGrantee: onGrantee("CREATE"),
  alterGrantee(command, asker) {
    if (!setsOwnPassword(command, asker.rights)) onGrantee("ALTER")(command, asker);
  },
  dropGrantee: onGrantee("DROP"),
  grant: system("GRANT"),
  revoke: system("REVOKE"),

  showRules: onGraph("SHOW_SCHEMA"),
  createRule: toManageRules,
  dropRule: toManageRules,

  unsupported: anyUser,
};

function setsOwnPassword({ grantee, newName, settings }: CommandOf<"alterGrantee">, { username }: Rights): boolean {
  if (grantee.type !== "user" || grantee.name !== username || newName !== undefined) return false;
  return settings?.kind === "record" && settings.fields.every(({ name }) => name === "password");
}

export function authorizeCommand<K extends Kind>(command: CommandOf<K>, asker: Asker): void {
  const need: Need<CommandOf<K>> = NEEDS[command.kind as K];
  if (!asker.rights.isRoot) need(command, asker);
}
