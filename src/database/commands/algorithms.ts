import { type Algorithm, type Mode, modesOf } from "../../algorithms/framework/declaration.js";
import { propertiesRead, visibleParametersOf } from "../../algorithms/framework/settings.js";
import { fromJson } from "../../model/values/from-json.js";
import type { Value } from "../../model/values/value.js";
import { checkAlgorithmReads, checkWriteback } from "../access/algorithms.js";
import { readDestination } from "../analytics/destination.js";
import { readRequest } from "../analytics/request.js";
import { withTargets } from "../analytics/write-properties.js";
import { writeBack } from "../analytics/writeback.js";
import { projectionNamed } from "../projections/stored-projection.js";
import type { Handler } from "./context.js";
import { tableOf } from "./tables.js";
import { readGraph, startJob } from "./transactions.js";

const WRITEBACK_KEYS: Readonly<Partial<Record<Mode, string>>> = {
  writeFile: "file",
  writeDatabase: "db",
  writeStats: "stats",
};

function parametersOf(algorithm: Algorithm): Value {
  const parameters = visibleParametersOf(algorithm).map(([name, parameter]) => ({
    name,
    aliases: parameter.aliases ?? [],
    type: parameter.type,
    required: parameter.required ?? false,
    default: parameter.default ?? null,
    range: parameter.range ?? null,
    description: parameter.description,
  }));
  return fromJson({ parameters });
}

export const showAlgorithms: Handler<"showAlgorithms", "analytics"> = async ({ name }, { analytics }) => {
  const { library } = analytics;
  const table = tableOf("_algoList", name === undefined ? library.all() : [library.named(name)], {
    name: (algorithm) => algorithm.name,
    type: () => "algo",
    write_support_type: (algorithm) => modesOf(algorithm).flatMap((mode) => WRITEBACK_KEYS[mode] ?? []),
    can_rollback: () => false,
    params: parametersOf,
    description: (algorithm) => algorithm.description,
  });
  return { tables: [table] };
};

/** Whatever can be refused without reading the graph's elements is refused at once, and starts no job. */
export const writeAlgorithm: Handler<"writeAlgorithm", "analytics"> = async (command, context) => {
  const { analytics, evaluate } = context;
  const algorithm = analytics.library.named(command.algorithm);
  const request = readRequest(algorithm, command.parameters ? evaluate(command.parameters) : null, command.projection);
  const target = command.destination ? evaluate(command.destination) : request.returning;
  const destination = readDestination(request.configured, target);
  const graph = await readGraph(context);
  if (request.projection !== undefined) projectionNamed(graph, request.projection);
  const view = context.rights.storedViewOf(graph);
  checkAlgorithmReads(propertiesRead(request.configured), graph, view);
  checkWriteback(destination.properties, graph, context.rights);
  withTargets(graph, destination.properties);
  return startJob(context, graph, "ALGORITHM", (job) =>
    writeBack(context, { graph, view, request, destination, testerIn: context.ruleTester }, job),
  );
};
