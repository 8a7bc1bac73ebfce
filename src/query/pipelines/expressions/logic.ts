/** Conditions, and the expressions that evaluate only some of their operands. */
import { conjuncts, literal } from "../../../model/algebra/build.js";
import type { Case, Expression, Operation } from "../../../model/algebra/expression.js";
import type { Position } from "../../../model/errors/error.js";
import type { Value } from "../../../model/values/value.js";
import { truthOf } from "../../executor/expressions/evaluate.js";
import type { Builder, Consume } from "../builder.js";
import { type Code, FALSE, type Js, js, not } from "../code.js";
import {
  inOrder,
  isElementOperand,
  isPresent,
  NULL,
  nullOf,
  type Operand,
  type PackedOperand,
  packed,
  type Row,
  withVariables,
} from "../operand.js";
import { applied, boxed } from "./boxing.js";
import { tablesLabelled } from "./elements.js";

export interface Truth {
  readonly isTrue: Js;
  readonly isFalse: Js;
}

/** A boolean from the tests for its being true and false. It is null if neither holds. */
export function truthOperand(code: Code, isTrue: Js, isFalse = not(isTrue)): PackedOperand {
  return { ...packed("boolean", code.constant(js`${isTrue} ? 1 : ${isFalse} ? 0 : NaN`)), isTrue, isFalse };
}

/** Undefined unless the operand is known to be a boolean or null. */
export function knownTruth(operand: Operand): Truth | undefined {
  if (operand.type === "null") return { isTrue: FALSE, isFalse: FALSE };
  if (operand.type !== "packed" || operand.kind !== "boolean") return undefined;
  return { isTrue: operand.isTrue ?? js`${operand.code} === 1`, isFalse: operand.isFalse ?? js`${operand.code} === 0` };
}

/** `refuse` is written for a value that is no boolean, and must throw. */
function checkedTruth(code: Code, operand: Operand, refuse: (value: Js) => void): Truth {
  const known = knownTruth(operand);
  if (known) return known;
  const value = code.constant(boxed(code, operand));
  code.when(js`${value} !== true && ${value} !== false && ${value} !== null`, () => refuse(value));
  return { isTrue: js`${value} === true`, isFalse: js`${value} === false` };
}

/** The test for a condition's being true. */
export function holds(builder: Builder, condition: Expression, row: Row, at: Position | undefined = condition.at): Js {
  const { code } = builder;
  const refuse = (value: Js): void => code.line(js`${code.fixed((other: Value) => truthOf(other, at))}(${value});`);
  return checkedTruth(code, builder.value(condition, row), refuse).isTrue;
}

/** Goes on with the row if all the conditions hold. A label test tells what follows which tables an element is in. */
export function passing(builder: Builder, conditions: readonly Expression[], row: Row, consume: Consume): void {
  const [condition, ...rest] = conditions.flatMap(conjuncts);
  if (!condition) {
    consume(row);
    return;
  }
  builder.code.when(holds(builder, condition, row), () =>
    passing(builder, rest, narrowed(builder, condition, row), consume),
  );
}

function narrowed(builder: Builder, condition: Expression, row: Row): Row {
  if (condition.kind !== "hasLabel" || condition.subject.kind !== "variable") return row;
  const element = row.variables.get(condition.subject.name);
  if (!element || !isElementOperand(element)) return row;
  const tables = tablesLabelled(builder, element.tables, condition.labels);
  return withVariables(row, [[condition.subject.name, { ...element, tables, isNullable: false }]]);
}

/** `AND` or `OR`. The operands after a decisive one are left alone, so that an earlier one can guard them. */
export function connective(builder: Builder, expression: Operation, row: Row): Operand {
  const { code } = builder;
  const isAnd = expression.operator === "and";
  const result = code.variable(isAnd ? js`1` : js`0`);
  const alone: Operation = { ...expression, operands: [literal(null)] };
  code.escapable((leave) => {
    for (const operand of expression.operands) {
      const refuse = (value: Js): void => void applied(builder, alone, [{ type: "value", code: value }]);
      const { isTrue, isFalse } = checkedTruth(code, builder.value(operand, row), refuse);
      code.line(js`if (${isAnd ? isFalse : isTrue}) { ${result} = ${isAnd ? js`0` : js`1`}; ${leave} }`);
      code.line(js`if (!(${isAnd ? isTrue : isFalse})) ${result} = NaN;`);
    }
  });
  return packed("boolean", code.constant(js`(${result})`));
}

/** A variable that one of several branches sets. Its type is settled once all of them are written. */
export class Choice {
  readonly #name: Js;
  readonly #declare: (statement: Js) => void;
  readonly #branches: { readonly operand: Operand; readonly write: (statement: Js) => void }[] = [];

  constructor(private readonly code: Code) {
    this.#name = code.module.name();
    this.#declare = code.later();
  }

  set(operand: Operand): void {
    if (operand.type !== "null") this.#branches.push({ operand, write: this.code.later() });
  }

  /** It is null if no branch has set it. */
  result(): Operand {
    const { code } = this;
    const operands = this.#branches.map(({ operand }) => operand);
    if (operands.length === 0) return NULL;
    const common = commonType(operands, this.#name);
    this.#declare(js`let ${this.#name} = ${nullOf(common)};`);
    for (const { operand, write } of this.#branches) {
      write(js`${this.#name} = ${common.type === "value" ? boxed(code, operand) : operand.code};`);
    }
    return common;
  }
}

function commonType([first, ...rest]: readonly Operand[], code: Js): Operand {
  if (first?.type === "packed" && rest.every((other) => other.type === "packed" && other.kind === first.kind)) {
    return packed(first.kind, code, Math.max(first.bits, ...rest.map((other) => (other as PackedOperand).bits)));
  }
  if (first?.type === "text" && rest.every((other) => other.type === "text" && other.dictionary === first.dictionary)) {
    return { ...first, code };
  }
  if (first && isElementOperand(first) && rest.every(({ type }) => type === first.type)) {
    const tables = inOrder([first, ...rest.filter(isElementOperand)].flatMap((each) => each.tables));
    return { type: first.type, code, tables, isNullable: true };
  }
  return { type: "value", code };
}

export function caseOperand(builder: Builder, { branches, otherwise }: Case, row: Row): Operand {
  const { code } = builder;
  const choice = new Choice(code);
  code.escapable((leave) => {
    for (const { condition, result } of branches) {
      code.block(js`if (${holds(builder, condition, row)})`, () => {
        choice.set(builder.value(result, row));
        code.line(leave);
      });
    }
    choice.set(builder.value(otherwise, row));
  });
  return choice.result();
}

export function firstPresent(builder: Builder, operands: readonly Expression[], row: Row): Operand {
  const { code } = builder;
  const choice = new Choice(code);
  code.escapable((leave) => {
    for (const expression of operands) {
      const operand = builder.value(expression, row);
      code.block(js`if (${isPresent(operand)})`, () => {
        choice.set(operand);
        code.line(leave);
      });
    }
  });
  return choice.result();
}

export function logicOperand(code: Code, operator: string, operand: Operand): Operand | undefined {
  const truth = knownTruth(operand);
  if (operator === "isNull") return truthOperand(code, not(isPresent(operand)));
  if (operator === "truthy" && operand.type === "packed" && ["integer", "float"].includes(operand.kind)) {
    return truthOperand(code, js`(${operand.code} > 0 || ${operand.code} < 0)`, js`${operand.code} === 0`);
  }
  if (!truth) return undefined;
  if (operator === "truthy") return operand;
  if (operator === "not") return truthOperand(code, truth.isFalse, truth.isTrue);
  if (operator === "isTrue") return truthOperand(code, truth.isTrue);
  return operator === "isFalse" ? truthOperand(code, truth.isFalse) : undefined;
}
