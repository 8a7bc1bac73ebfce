import type { DocumentedFunction, Family } from "../../src/model/functions/define.js";
import { FAMILIES } from "../../src/model/functions/registry.js";

const INTRODUCTION = `# Functions

<!-- Written by \`npm run docs\` from the declarations in src/model/functions/families. Edit those, not this page. -->

Every function works in both GQL and UQL. Letter case and underscores in a name do not matter: \`date_add\`, \`dateAdd\`
and \`DATEADD\` are one function. The one exception is GQL's \`day_of_week\`. The examples are in GQL.

A null operand makes the result null, unless it is listed as "any value or null". An operand of the wrong type is a
\`TYPE_ERROR\` that names the function and the operand. A \`?\` marks an operand that may be left out. Operators, casts
and the limits on results are in [Values](values.md).`;

const code = (text: string): string => `\`${text}\``;

export function functionsPage(): string {
  return `${[INTRODUCTION, ...FAMILIES.map(section)].join("\n\n")}\n`;
}

function section({ title, notes, given, functions }: Family): string {
  const table = ["| function | operands | gives | example |", "| --- | --- | --- | --- |", ...functions.map(row)];
  const paragraphs = [`## ${title}`, notes, given && `The examples follow ${code(given)}.`, table.join("\n")];
  return paragraphs.filter(Boolean).join("\n\n");
}

function row(declaration: DocumentedFunction): string {
  const [expression, result] = declaration.example;
  const cells = [
    signature(declaration),
    declaration.operands.map(({ name, expected }) => `${code(name)}: ${expected}`).join("<br>"),
    declaration.summary,
    `${code(expression)} → ${code(JSON.stringify(result))}`,
  ];
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
}

function signature({ name, aliases, operands, variadic }: DocumentedFunction): string {
  const names = operands.map((operand) => (operand.optional ? `${operand.name}?` : operand.name));
  const call = code(`${name}(${[...names, ...(variadic ? ["…"] : [])].join(", ")})`);
  return aliases ? `${call}<br>also ${aliases.map(code).join(", ")}` : call;
}
