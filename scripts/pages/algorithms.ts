import type { ResultColumn } from "../../src/algorithms/framework/column.js";
import { type Algorithm, MODE_NAMES, modesOf } from "../../src/algorithms/framework/declaration.js";
import type { Parameters } from "../../src/algorithms/framework/parameter.js";
import { COMMON_PARAMETERS, commonParametersOf } from "../../src/algorithms/framework/settings.js";
import { FAMILIES } from "../../src/algorithms/registry.js";
import { typeName } from "../../src/model/values/type-name.js";

const INTRODUCTION = `# Algorithms

<!-- Written by \`npm run docs\` from the declarations in src/algorithms. Edit those, not this page. -->

[Projections and modes](projections.md) shows how to run them. Letter case in an algorithm's name does not matter.

A parameter that takes nodes takes \`_id\`s or \`_uuid\`s, and an empty list names none. One that takes properties takes
\`"name"\` or \`"@schema.name"\`. Where a list is expected, one item may stand alone. A column shown as \`_uuid\` or
\`_uuids\` becomes \`_id\` or \`_ids\` as \`return_id_uuid\` asks. These parameters are shared:`;

const code = (text: string): string => `\`${text}\``;
const codes = (names: readonly string[]): string => names.map(code).join(", ");
const VARIES = "depend on the parameters";

export function algorithmsPage(): string {
  const families = Object.entries(FAMILIES).filter(([, algorithms]) => algorithms.length > 0);
  const sections = families.flatMap(([title, algorithms]) => [`## ${title}`, ...algorithms.map(section)]);
  return `${[INTRODUCTION, parameterTable(COMMON_PARAMETERS), ...sections].join("\n\n")}\n`;
}

function section(algorithm: Algorithm): string {
  const facts = Object.entries(factsOf(algorithm)).filter(([, text]) => text);
  const list = facts.map(([title, text]) => `- **${title}:** ${text}.`).join("\n");
  const parts = [`### ${code(algorithm.name)}`, algorithm.description, parameterTable(algorithm.parameters), list];
  return parts.filter(Boolean).join("\n\n");
}

function parameterTable(parameters: Parameters): string {
  const rows = Object.entries(parameters)
    .filter(([, { type }]) => type)
    .map(([name, { aliases = [], type, range, required, default: byDefault, description }]) => {
      const fallback = byDefault === undefined ? "" : code(JSON.stringify(byDefault));
      const cells = [codes([name, ...aliases]), range ? `${type}: ${range}` : type, required ? "required" : fallback];
      return `| ${[...cells, description.replaceAll("|", "\\|")].join(" | ")} |`;
    });
  const header = ["| parameter | takes | default | meaning |", "| --- | --- | --- | --- |"];
  return rows.length === 0 ? "" : [...header, ...rows].join("\n");
}

function factsOf(algorithm: Algorithm): Record<string, string | undefined> {
  const { views = {}, secondStream, statistics, files = { filename: {} }, writes = [] } = algorithm;
  const viewColumns = (view: string): string => describeColumns(views[view]?.columns ?? []);
  const sortKeys = [algorithm, ...Object.values(views)].flatMap(({ orderBy }) => orderBy ?? []);
  return {
    "Also named": codes(algorithm.aliases ?? []),
    "Shared parameters": codes(Object.keys(commonParametersOf(algorithm))),
    Results: describeColumns(algorithm.columns),
    "Stream with `{mode: 2}`": secondStream && viewColumns(secondStream),
    "`order` sorts by": codes(sortKeys),
    Statistics: statistics && describeColumns(statistics),
    Files:
      typeof files === "function"
        ? VARIES
        : Object.entries(files)
            .map(([option, { view }]) => `${code(option)} (${view ? viewColumns(view) : "the results"})`)
            .join(", "),
    Properties:
      typeof writes === "function"
        ? VARIES
        : writes
            .map(
              ({ option = "property", column, type }) =>
                `${code(option)} gets ${code(column)} as ${typeName(type, "UQL")}`,
            )
            .join(", "),
    Modes: modesOf(algorithm)
      .map((mode) => MODE_NAMES[mode])
      .join(", "),
  };
}

function describeColumns(columns: Algorithm["columns"]): string {
  return typeof columns === "function" ? `the columns ${VARIES}` : columns.map(describeColumn).join(", ");
}

function describeColumn({ name, type }: ResultColumn): string {
  if (type === "path") return "a path";
  return type === "nodeElement" ? "a list of one node" : code(name.replace("{id}", "uuid"));
}
