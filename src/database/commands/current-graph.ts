import type { Command } from "../../model/algebra/command.js";
import { CURRENT_GRAPH } from "../../model/algebra/commands/graphs.js";

/** The command with the name of the current graph wherever it says `CURRENT_GRAPH`. */
export function withCurrentGraph(command: Command, current: string): Command {
  const resolve = (name: string): string => (name === CURRENT_GRAPH ? current : name);
  switch (command.kind) {
    case "showGraphs":
      return { ...command, name: command.name && resolve(command.name) };
    case "alterGraph":
    case "moveGraph":
    case "useGraph":
    case "compactGraph":
      return { ...command, name: resolve(command.name) };
    case "truncate":
      return { ...command, graph: resolve(command.graph) };
    case "createGraph":
    case "createGraphType": {
      const { shape } = command;
      const like = shape.kind === "like" && { shape: { ...shape, name: resolve(shape.name) } };
      const copy = command.kind === "createGraph" && command.copyOf && { copyOf: resolve(command.copyOf) };
      return { ...command, ...like, ...copy };
    }
    default:
      return command;
  }
}
