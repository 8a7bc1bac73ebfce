import type { Operator } from "../algebra/expression.js";
import type { Implementation } from "./declaration.js";
import { ARITHMETIC_OPERATORS } from "./operators/arithmetic.js";
import { COMPARISON_OPERATORS } from "./operators/comparison.js";
import { ELEMENT_OPERATORS } from "./operators/element.js";
import { INDEX_KEY_OPERATORS } from "./operators/index-keys.js";
import { LIST_OPERATORS } from "./operators/list.js";
import { LOGIC_OPERATORS } from "./operators/logic.js";
import { PATH_OPERATORS } from "./operators/path.js";
import { TEXT_OPERATORS } from "./operators/text.js";

export const OPERATORS: Readonly<Record<Operator, Implementation>> = {
  ...ARITHMETIC_OPERATORS,
  ...COMPARISON_OPERATORS,
  ...ELEMENT_OPERATORS,
  ...LIST_OPERATORS,
  ...LOGIC_OPERATORS,
  ...PATH_OPERATORS,
  ...INDEX_KEY_OPERATORS,
  ...TEXT_OPERATORS,
};
