import { Command, InvalidArgumentError, Option } from "commander";
import { DATE_ORDERS, IMPORT_MODES, type ImportSummary, type SchemaSummary } from "../../database/transfer/batch.js";
import { READ_FORMATS } from "../../database/transfer/file-names.js";
import { type ImportRequest, importFiles, runImport } from "../../database/transfer/import-files.js";
import { sendLoad } from "../../database/transfer/remote.js";
import { withStore } from "../../database/transfer/store.js";
import { quoteName } from "../../query/language/quote-name.js";
import { UsageError } from "./failure.js";
import { interruption } from "./interruption.js";
import { each, wholeNumberBetween } from "./options.js";
import { ProgressBar } from "./progress-bar.js";
import { openStorage, type TargetFlags, withTargetOptions } from "./target.js";
import { counted, secondsSince } from "./wording.js";

interface ImportFlags extends ImportRequest, TargetFlags {
  readonly type?: ImportRequest["types"];
}

const EXAMPLES = `
Files are CSV, TSV, edge lists, JSON, JSON Lines, GraphML or Parquet. Headers may be plain words, or those of Gremlin,
Neo4j or Ultipa. Rows with no label take the name of their file, or the one given as Label=FILE. - is standard input.

Examples:
  hopgate import --graph social people.csv knows.csv
  hopgate import --graph social --nodes Person=staff.csv --id email --dry-run
  hopgate import --graph social --edges calls.csv --source caller --target callee --bad-rows bad.jsonl
  hopgate import --graph web links.txt.gz --url http://127.0.0.1:4000/graphql
  hopgate import --graph shop --from postgres://reader@localhost/shop`;

const DELIMITER_NAMES: ReadonlyMap<string, string> = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
]);

export function importCommand(): Command {
  const command = new Command("import")
    .argument("[files...]", "files of nodes or edges, or directories of them")
    .requiredOption("--graph <name>", "the graph, which is created if it is missing")
    .option("--nodes <files...>", "files of nodes")
    .option("--edges <files...>", "files of edges")
    .option("--from <url>", "read the tables of a Postgres database")
    .option("--tables <names...>", "with --from, only these: table, schema.table or schema.*")
    .option("--constraints", "with --from, carry over NOT NULL, primary keys and unique keys")
    .option("--json-records", "with --from, read columns of JSON objects as records, and not as text");
  return withTargetOptions(command)
    .optionsGroup("Loading:")
    .addOption(
      new Option("--mode <mode>", "refuse, update or replace what exists; sync also deletes what the source lacks")
        .choices(IMPORT_MODES)
        .default("insert"),
    )
    .option("--dry-run", "check every row and show what would be made, but change nothing")
    .option("--bad-rows <file>", "set bad rows aside in this file, and load the rest")
    .option("--create-nodes", "make the nodes that edges name and the graph lacks")
    .option("--open", "create an open graph, whose elements may have several labels")
    .option("--id-spaces", "start each _id with its file's label, as is done when two files have an id in common")
    .option("--no-id-spaces", "take every id as the _id")
    .option("--foreign-keys", "also make edges of columns such as customer_id in files of nodes")
    .optionsGroup("Columns (each flag may be repeated):")
    .option("--id <column>", "identifies the nodes", each(String))
    .option("--source <column>", "holds the start of each edge", each(String))
    .option("--target <column>", "holds the end of each edge", each(String))
    .option("--ends <file=label,label>", "the nodes that a file's edges join, where ids are not unique", each(String))
    .option("--label-column <column>", "holds the label of each row", each(String))
    .option("--ignore <column>", "is left out", each(String))
    .option("--type <column=type>", "has this type, and not the inferred one", addType)
    .optionsGroup("Reading:")
    .addOption(new Option("--format <format>", "if the name and the content do not tell").choices(READ_FORMATS))
    .option("--encoding <name>", "of files that are not Unicode, such as windows-1251")
    .option("--delimiter <character>", "between fields; also tab or space", delimiterOf)
    .option("--no-quotes", "read a quote as any other character")
    .option("--skip-lines <count>", "pass over the first lines", wholeNumberBetween(0, Number.MAX_SAFE_INTEGER))
    .option("--skip-row <file:line>", "leave out a row, such as one of totals; may be repeated", each(String))
    .option("--columns <names>", "the header of files that have none, with commas", (text) => text.split(","))
    .option("--null <text>", "means no value; may be repeated", each(String))
    .addOption(new Option("--decimal <mark>", "the decimal mark, where 1,234 is ambiguous").choices(["point", "comma"]))
    .addOption(new Option("--date-order <order>", "where 01/02/2024 is ambiguous").choices(DATE_ORDERS))
    .addHelpText("after", EXAMPLES)
    .action(run);
}

function addType(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, name, type] = /^(.+)[=:]([^=:]+)$/s.exec(text) ?? [];
  if (name === undefined || type === undefined) throw new InvalidArgumentError("Write it as in zip=string.");
  return { ...earlier, [name]: type };
}

function delimiterOf(text: string): string {
  const delimiter = DELIMITER_NAMES.get(text.toLowerCase()) ?? text;
  if (/^[^"\r\n]+$/.test(delimiter)) return delimiter;
  throw new InvalidArgumentError("It cannot be empty, a quote or a line end.");
}

async function run(files: string[], flags: ImportFlags): Promise<void> {
  if (files.length === 0 && !flags.nodes && !flags.edges && flags.from === undefined) {
    throw new UsageError("Name the files to load, or a database with --from. --help has examples.");
  }
  const { graph, url, token } = flags;
  const signal = interruption();
  const started = performance.now();
  const bar = new ProgressBar(process.stderr);
  const request = { ...flags, files, types: flags.type, signal, notify: bar.note, onProgress: bar.show };
  const importing =
    url === undefined
      ? withStore(await openStorage(flags), signal, (store) => importFiles(store, request))
      : runImport(request, (load) => sendLoad({ url, token, graph, signal }, load));
  console.log(report(await importing.finally(() => bar.clear()), flags, started));
}

function report(summary: ImportSummary, flags: ImportFlags, started: number): string {
  const { nodes, edges, updated, merged, deleted, badRows, schemas } = summary;
  const subject = `${counted(nodes, "node")} and ${counted(edges, "edge")} into "${flags.graph}"`;
  return [
    flags.dryRun ? `Would load ${subject}. Nothing was changed.` : `Loaded ${subject} in ${secondsSince(started)}.`,
    ...schemas.map(schemaLine),
    ...(updated ? [`${updated.toLocaleString("en-US")} of them ${updated === 1 ? "was" : "were"} already there.`] : []),
    ...(merged
      ? [`${flags.dryRun ? "Would merge" : "Merged"} ${counted(merged, "row")} into the elements of earlier rows.`]
      : []),
    ...(deleted
      ? [
          `${flags.dryRun ? "Would delete" : "Deleted"} ${counted(deleted.nodes, "node")} and ${counted(deleted.edges, "edge")}.`,
        ]
      : []),
    ...(badRows > 0 ? [`Set ${counted(badRows, "bad row")} aside in ${flags.badRows}.`] : []),
  ].join("\n");
}

/** As a pattern that matches the elements: `(:Person {age int64})`. */
function schemaLine({ kind, labels, count, properties }: SchemaSummary): string {
  const typed = Object.entries(properties).map(([name, type]) => `${quoteName(name)} ${type}`);
  const parts = [
    labels.length > 0 ? `:${labels.map(quoteName).join("&")}` : [],
    typed.length > 0 ? `{${typed.join(", ")}}` : [],
  ];
  const filler = parts.flat().join(" ");
  return `${count.toLocaleString("en-US").padStart(12)}  ${kind === "node" ? `(${filler})` : `-[${filler}]->`}`;
}
