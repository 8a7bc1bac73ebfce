import type { Command, CommandOf } from "../../model/algebra/command.js";
import { HopgateError, locate } from "../../model/errors/error.js";
import * as access from "./access.js";
import * as algorithms from "./algorithms.js";
import * as cache from "./cache.js";
import * as constraints from "./constraints.js";
import type { CommandContext, CommandParts, CommandResult, Handler } from "./context.js";
import * as fields from "./fields.js";
import * as graphTypes from "./graph-types.js";
import * as graphs from "./graphs.js";
import * as indexes from "./indexes.js";
import * as labels from "./labels.js";
import * as operations from "./operations.js";
import * as procedures from "./procedures.js";
import * as projections from "./projections.js";
import * as rules from "./rules.js";
import * as schedules from "./schedules.js";
import * as schemas from "./schemas.js";
import * as sessions from "./sessions.js";
import * as showAccess from "./show-access.js";
import { showCreateGraph } from "./show-create.js";
import { showProperties, showSchemas } from "./show-schemas.js";
import * as triggers from "./triggers.js";

type Kind = Command["kind"];

interface Entry<K extends Kind> {
  readonly run: Handler<K, keyof CommandParts>;
  /** Whether it changes anything that outlives the request. */
  readonly writes: boolean;
}

const reads = <K extends Kind>(run: Handler<K, keyof CommandParts>): Entry<K> => ({ run, writes: false });
const writes = <K extends Kind>(run: Handler<K, keyof CommandParts>): Entry<K> => ({ run, writes: true });

async function refuse(feature: string): Promise<never> {
  throw new HopgateError("UNSUPPORTED", `Hopgate does not support ${feature}.`);
}

const COMMANDS: { readonly [K in Kind]: Entry<K> } = {
  showGraphs: reads(graphs.showGraphs),
  showCreateGraph: reads(showCreateGraph),
  createGraph: writes(graphs.createGraph),
  alterGraph: writes(graphs.alterGraph),
  moveGraph: writes(graphs.moveGraph),
  dropGraph: writes(graphs.dropGraph),
  useGraph: reads(graphs.useGraph),
  compactGraph: writes(graphs.compactGraph),
  truncate: writes(graphs.truncate),

  showGraphTypes: reads(graphTypes.showGraphTypes),
  createGraphType: writes(graphTypes.createGraphType),
  dropGraphType: writes(graphTypes.dropGraphType),

  showSchemas: reads(showSchemas),
  createSchemas: writes(schemas.createSchemas),
  alterSchema: writes(schemas.alterSchema),
  addEnds: writes(schemas.addEnds),
  dropEnds: writes(schemas.dropEnds),
  dropSchemas: writes(schemas.dropSchemas),

  showProperties: reads(showProperties),
  createProperties: writes(schemas.createProperties),
  alterProperty: writes(schemas.alterProperty),
  editProperty: writes(schemas.editProperty),
  dropProperties: writes(schemas.dropProperties),
  loadProperty: writes(schemas.loadProperty),

  showLabels: reads(labels.showLabels),
  createLabel: writes(labels.createLabel),
  dropLabel: writes(labels.dropLabel),

  showConstraints: reads(constraints.showConstraints),
  createConstraint: writes(constraints.createConstraint),
  dropConstraint: writes(constraints.dropConstraint),

  showIndexes: reads(indexes.showIndexes),
  createIndex: writes(indexes.createIndex),
  dropIndex: writes(indexes.dropIndex),

  showProcedures: reads(procedures.showProcedures),
  createProcedure: writes(procedures.createProcedure),
  dropProcedure: writes(procedures.dropProcedure),
  showFields: reads(fields.showFields),
  createField: writes(fields.createField),
  dropField: writes(fields.dropField),
  showTriggers: reads(triggers.showTriggers),
  createTrigger: writes(triggers.createTrigger),
  dropTrigger: writes(triggers.dropTrigger),

  showSchedules: reads(schedules.showSchedules),
  createSchedule: writes(schedules.createSchedule),
  dropSchedule: writes(schedules.dropSchedule),
  pauseSchedule: writes(schedules.pauseSchedule),

  setParameter: reads(sessions.setParameter),
  showSessions: reads(sessions.showSessions),
  showTransactions: reads(sessions.showTransactions),
  showJobs: reads(operations.showJobs),
  stopJob: writes(operations.stopJob),
  clearJobs: writes(operations.clearJobs),
  showProcesses: reads(operations.showProcesses),
  killProcess: writes(operations.killProcess),
  showCache: reads(cache.showCache),
  controlCache: writes(cache.controlCache),
  showStatistics: reads(operations.showStatistics),

  showProjections: reads(projections.showProjections),
  createProjection: writes(projections.createProjection),
  dropProjection: writes(projections.dropProjection),
  showAlgorithms: reads(algorithms.showAlgorithms),
  writeAlgorithm: writes(algorithms.writeAlgorithm),

  showGrantees: reads(showAccess.showGrantees),
  showSelf: reads(showAccess.showSelf),
  showPrivileges: reads(showAccess.showPrivileges),
  createGrantee: writes(access.createGrantee),
  alterGrantee: writes(access.alterGrantee),
  dropGrantee: writes(access.dropGrantee),
  grant: writes(access.grant),
  revoke: writes(access.revoke),

  showRules: reads(rules.showRules),
  createRule: writes(rules.createRule),
  dropRule: writes(rules.dropRule),

  unsupported: reads(({ feature }) => refuse(feature)),
};

/** Runs one command atomically. An error points at the command. */
export async function runCommand<K extends Kind>(
  command: CommandOf<K>,
  context: CommandContext & CommandParts,
): Promise<CommandResult> {
  const { run }: Entry<K> = COMMANDS[command.kind as K];
  try {
    return await run(command, context);
  } catch (error) {
    throw locate(error, command.at);
  }
}

export function commandWrites(command: Command): boolean {
  return COMMANDS[command.kind].writes;
}
