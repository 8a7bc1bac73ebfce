import { Command, Option } from "commander";
import { type ExportRequest, snapshotWriter } from "../../database/transfer/export-graph.js";
import { FORMATS } from "../../database/transfer/file-names.js";
import { receiveSnapshot } from "../../database/transfer/remote.js";
import { withStore } from "../../database/transfer/store.js";
import { withSnapshot } from "../../database/transfer/write/snapshot.js";
import { interruption } from "./interruption.js";
import { openStorage, type TargetFlags, withTargetOptions } from "./target.js";
import { counted, secondsSince } from "./wording.js";

const EXAMPLES = `
Examples:
  hopgate export --graph social --out social.jsonl.gz
  hopgate export --graph social --out social.graphml --url http://127.0.0.1:4000/graphql
  hopgate export --graph social --out social --format csv
  hopgate import --graph copy social`;

export function exportCommand(): Command {
  const command = new Command("export")
    .requiredOption("--graph <name>", "the graph")
    .option("--out <path>", "a file, - for standard output, or for CSV a directory", "-")
    .addOption(new Option("--format <format>", "if the name does not tell").choices(FORMATS))
    .option("--force", "replace files that exist");
  return withTargetOptions(command).addHelpText("after", EXAMPLES).action(run);
}

async function run(flags: ExportRequest & TargetFlags): Promise<void> {
  const { graph, url, token, out } = flags;
  const signal = interruption();
  const started = performance.now();
  const write = snapshotWriter({ ...flags, notify: (message) => console.error(`Note: ${message}`) });
  const { nodes, edges } = await (url === undefined
    ? withStore(await openStorage(flags), signal, (store) => withSnapshot(store, { graph, signal }, write))
    : receiveSnapshot({ url, token, graph, signal }, write));
  if (out === "-") return;
  console.error(`Wrote ${counted(nodes, "node")} and ${counted(edges, "edge")} to ${out} in ${secondsSince(started)}.`);
}
