import { equals } from "../../values/compare.js";
import { isRecord, type Value } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { anything, text } from "../operand.js";

const CLAIM = scalar({
  name: "claim",
  summary: "That claim of the request's JWT, or null. Dots lead into a claim that is an object.",
  operands: [text("path")],
  example: ["claim('org.team')", null],
  evaluate: ([path]) => path,
});

/** A claim's own name may hold dots, as a URL does. */
function claimAt(claims: Value, path: string): Value {
  if (!isRecord(claims)) return null;
  const whole = claims.get(path);
  if (whole !== undefined) return whole;
  const holder = [...claims.keys()]
    .filter((name) => path.startsWith(`${name}.`))
    .sort()
    .at(-1);
  return holder === undefined ? null : claimAt(claims.get(holder) ?? null, path.slice(holder.length + 1));
}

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

export const REQUEST: Family = {
  title: "Request",
  functions: [
    {
      ...CLAIM,
      kind: "scalar",
      // The binder adds the request's claims as a second operand.
      evaluate([given = null, claims = null], context) {
        const path = CLAIM.kind === "scalar" ? CLAIM.evaluate([given], context) : null;
        return typeof path === "string" ? claimAt(claims, path) : null;
      },
    },
  ],
};
