import { operation, property, START, variable } from "../../../../model/algebra/build.js";
import type { PathMode, PathPattern, Selector } from "../../../../model/algebra/pattern.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import { pageSizeOf } from "../limits.js";
import { compileNodeFilter } from "./filter.js";
import { legOf, type Walk, type Where } from "./listing.js";
import { and, TRUE, unlessTrue } from "./logic.js";
import { limited, PARENT, type PlanBuilder, selected } from "./plan-builder.js";

export interface PathArguments extends Walk {
  readonly to?: string | null;
  readonly where?: Where;
  readonly mode?: PathMode | null;
  readonly weight?: string | null;
  readonly first?: number | null;
}

/** The paths from `PARENT`, as the one column. With `shortest`, only the shortest to each end. */
export function pathsPlan(args: PathArguments, shortest: boolean, draft: PlanBuilder): Plan {
  const size = pageSizeOf(args);
  const [path, end] = [draft.fresh("path"), draft.fresh("node")];
  const { hop, ...round } = legOf(args, draft);
  const isTarget =
    typeof args.to === "string" ? operation("equal", [property(variable(end), "_id"), draft.parameter(args.to)]) : TRUE;
  const weight = typeof args.weight === "string" ? property(variable(hop.edge), args.weight) : undefined;
  const selector: Selector = { paths: Math.max(size, 1), lengths: 1, weight };
  const pattern: PathPattern = {
    variable: path,
    mode: args.mode ?? "trail",
    selector: shortest ? selector : undefined,
    elements: [
      { kind: "node", variable: PARENT },
      {
        kind: "repeated",
        ...round,
        elements: [
          { kind: "edge", variable: hop.edge, direction: hop.direction },
          { kind: "node", variable: hop.node },
        ],
      },
      { kind: "node", variable: end, where: unlessTrue(and([isTarget, compileNodeFilter(args.where, end, draft)])) },
    ],
  };
  const matches: Plan = { kind: "match", input: START, paths: [pattern], differentEdges: false };
  return limited(selected(matches, [variable(path)]), size);
}
