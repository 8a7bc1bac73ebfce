export type Quantifier = "all" | "any" | "none" | "single";

/** A test of a list, from the tests of its items. It is null if those that are null could decide it either way. */
export function quantified(quantifier: Quantifier, truths: readonly (boolean | null)[]): boolean | null {
  const unlessUnknown = (result: boolean): boolean | null => (truths.includes(null) ? null : result);
  switch (quantifier) {
    case "all":
      return truths.includes(false) ? false : unlessUnknown(true);
    case "any":
      return truths.includes(true) ? true : unlessUnknown(false);
    case "none":
      return truths.includes(true) ? false : unlessUnknown(true);
    case "single":
      return truths.indexOf(true) === truths.lastIndexOf(true) ? unlessUnknown(truths.includes(true)) : false;
  }
}
