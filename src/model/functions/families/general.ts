import { equals } from "../../values/compare.js";
import { type Family, scalar } from "../define.js";
import { anything } from "../operand.js";

export const GENERAL: Family = {
  title: "Null and table",
  functions: [
    scalar({
      name: "coalesce",
      aliases: ["ifnull"],
      summary: "The first value that is not null.",
      operands: [anything("value")],
      variadic: true,
      example: ["coalesce(null, 'none')", "none"],
      evaluate: (values) => values.find((value) => value !== null) ?? null,
    }),
    scalar({
      name: "nullif",
      summary: "Null if the two are equal, or else the first.",
      operands: [anything("value"), anything("unwanted")],
      example: ["nullif('', '')", null],
      evaluate: ([value, unwanted]) => (equals(value, unwanted) ? null : value),
    }),
    scalar({
      name: "table",
      summary:
        "As the only item of a `RETURN`, gives one column for each operand. Elsewhere, the list of its operands.",
      operands: [anything("column")],
      variadic: true,
      example: ["size(table(1, 'a'))", 2],
      evaluate: (columns) => columns,
    }),
  ],
};
