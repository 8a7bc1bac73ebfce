import { filtered, isHidden, literal, returning, START, variable } from "../../../model/algebra/build.js";
import type { PathPattern } from "../../../model/algebra/pattern.js";
import type { Binding, Match, Plan } from "../../../model/algebra/plan.js";
import type * as Gql from "../generated/GqlParser.js";
import { errorAt, positionOf, present } from "../source.js";
import { conditionOf } from "./expressions.js";
import { type PathForm, pathFormsOf } from "./patterns.js";
import { combinations } from "./runs.js";
import type { Translation } from "./translation.js";

export function matchOf(
  input: Plan,
  syntax: Gql.GraphPatternContext,
  translation: Translation,
  yields?: readonly string[],
): Plan {
  const differentEdges = !syntax.matchMode()?.REPEATABLE();
  const paths = syntax.pathPattern().map((path) => {
    if (path.pathPrefix() && syntax.pathPrefix()) {
      throw errorAt("INVALID_STATEMENT", "With KEEP, a path cannot have a prefix of its own.", path);
    }
    const forms = pathFormsOf(
      path,
      path.pathPrefix() ?? syntax.pathPrefix(),
      differentEdges ? "trail" : "walk",
      translation,
    );
    // A written `WALK` overrides the default match mode, but not a written one.
    return syntax.matchMode()?.DIFFERENT() ? forms.map(withoutWalk) : forms;
  });
  const where = conditionOf(syntax.where(), translation);
  const at = positionOf(syntax);
  const match: Match = { kind: "match", input: START, paths: [], differentEdges, at };
  const forms = combinations(paths, syntax);
  if (forms.length === 1) return { ...match, input, paths: present(forms[0]).map(({ path }) => path), where, yields };

  const names = [...new Set(paths.flat().flatMap(({ path }) => namesIn(path)))];
  const matches = filtered(unionOf(forms, names, match, translation), [where]);
  const items = (yields ?? names).map((name) => ({ variable: name, value: variable(name, at) }));
  return { kind: "apply", input, mode: "inner", body: returning(matches, items), at };
}

/**
 * The matches of every form of a pattern, where a variable that a form lacks is null. Two are the same if they have
 * the same paths and variables, and took the same side of each `|+|`.
 */
function unionOf(
  forms: readonly (readonly PathForm[])[],
  names: readonly string[],
  match: Match,
  translation: Translation,
): Plan {
  const pathNames = present(forms[0]).map(({ path }) => path.variable ?? translation.hidden.next("path"));
  const sides = translation.hidden.next("sides");
  const columns = [...new Set([...names, ...pathNames])].map(
    (name): Binding => ({ variable: name, value: { kind: "variable", name, orNull: true } }),
  );
  const branches = forms.map((form): Plan => {
    const paths = form.map(({ path }, position) => ({ ...path, variable: pathNames[position] }));
    const taken = literal(form.map((part) => part.sides).join());
    return returning({ ...match, paths }, [...columns, { variable: sides, value: taken }]);
  });
  const all = new Set(forms.map((form) => form.map((part) => part.sides).join())).size === forms.length;
  return branches.reduce((left, right) => ({
    kind: "setOperation",
    operator: "union",
    all,
    left,
    right,
    pairing: "name",
  }));
}

function namesIn(path: PathPattern): string[] {
  const elements = path.elements.flatMap((element) => (element.kind === "repeated" ? element.elements : [element]));
  const names = [path.variable, ...elements.map((element) => element.variable)];
  return names.filter((name) => name !== undefined).filter((name) => !isHidden(name));
}

function withoutWalk(form: PathForm): PathForm {
  return form.path.mode === "walk" ? { ...form, path: { ...form.path, mode: "trail" } } : form;
}
