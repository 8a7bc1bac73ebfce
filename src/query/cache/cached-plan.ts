import type { Plan } from "../../model/algebra/plan.js";
import { pipelineOf, subplansOf } from "../../model/algebra/walk.js";
import type { Shortcuts } from "../executor/delegation.js";
import type { Compiler } from "../executor/operator.js";
import { searchesFromEveryNode } from "../planner/sweeps.js";
import { type Columns, unionOf, type View } from "./arrays/view.js";
import { endCountShortcut, endsShortcut } from "./operators/ends.js";
import { lookupShortcut } from "./operators/lookup.js";
import { engineSearchShortcut } from "./operators/other-searches.js";
import { pathsShortcut } from "./operators/paths.js";
import { patternCountShortcut } from "./operators/pattern-count.js";
import type { Shortcut } from "./shortcut.js";

/** How a statement runs when the cache has its graph. */
export class CachedPlan {
  readonly columns: Columns;
  readonly isWorthALoad: boolean;
  readonly #shortcuts = new Map<Plan, Shortcut>();
  /** The operators that have a shortcut below them, and so must not go to the store. */
  readonly #enclosing = new Set<Plan>();

  private constructor(
    private readonly compiler: Compiler,
    root: Plan,
  ) {
    this.#visit(root);
    const shortcuts = [...this.#shortcuts.values()];
    this.columns = unionOf(shortcuts.map(({ columns }) => columns));
    this.isWorthALoad = shortcuts.some(({ isWorthALoad }) => isWorthALoad) || searchesFromEveryNode(root);
  }

  /** Undefined if the cache would not help. */
  static of(compiler: Compiler, root: Plan): CachedPlan | undefined {
    const cached = new CachedPlan(compiler, root);
    return cached.#shortcuts.size > 0 ? cached : undefined;
  }

  on(view: View): Shortcuts {
    return (plan) => {
      const shortcut = this.#shortcuts.get(plan);
      if (!shortcut) return this.#enclosing.has(plan) ? { to: "engine", plan } : undefined;
      const { method, inputs } = shortcut;
      return { to: "cache", method, inputs, operator: (otherwise) => shortcut.on(view, otherwise) };
    };
  }

  /** Returns whether the plan has a shortcut in it. */
  #visit(plan: Plan): boolean {
    const shortcut = shortcutFor(this.compiler, plan);
    const parts = shortcut?.inputs ?? subplansOf(plan);
    const plain = parts.filter((part) => !this.#visit(part));
    if (shortcut) this.#shortcuts.set(plan, shortcut);
    else if (plain.length < parts.length) this.#enclosing.add(plan);
    else return false;
    for (const part of plain) this.#takeLookups(part);
    return true;
  }

  /** A part that only finds nodes by `_id` is no reason to use the cache, but once it is in use, it saves a round trip. */
  #takeLookups(part: Plan): void {
    const steps = pipelineOf(part);
    const isById = (step: Plan): boolean => step.kind === "lookup" && step.element === "node" && step.key === "_id";
    if (!steps.every((step) => isById(step) || ["start", "filter", "extend", "unwind"].includes(step.kind))) return;
    for (const step of steps.slice(0, steps.findLastIndex(isById) + 1)) {
      if (step.kind === "lookup") this.#shortcuts.set(step, lookupShortcut(this.compiler, step));
      else this.#enclosing.add(step);
    }
  }
}

function shortcutFor(compiler: Compiler, plan: Plan): Shortcut | undefined {
  if (plan.kind === "aggregate") return endCountShortcut(compiler, plan) ?? patternCountShortcut(compiler, plan);
  return endsShortcut(compiler, plan) ?? pathsShortcut(compiler, plan) ?? engineSearchShortcut(compiler, plan);
}
