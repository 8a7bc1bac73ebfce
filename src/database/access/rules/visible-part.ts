import type { ElementKind } from "../../../model/values/element.js";
import { runInTurns } from "../../../storage/arrays/stages.js";
import type { Projection } from "../../../storage/projections/projection.js";
import { allowsAll } from "./row-rules.js";
import type { RuleTester } from "./tester.js";

/** What the rules leave of a projection, by the graph as it is now. Projections are shared, and this is one user's. */
export async function visiblePart(
  projection: Projection,
  tester: RuleTester,
  signal: AbortSignal,
): Promise<Projection> {
  const { rules } = tester;
  if (!rules.hides("edge")) return projection;
  const keeping = async (kind: ElementKind): Promise<(uuid: number) => boolean> => {
    if (rules.targetsOf(kind).every((target) => allowsAll(target, "read"))) return () => true;
    const visible = new Set((await tester.list("read", kind)).map(({ value }) => value));
    return (uuid) => visible.has(uuid);
  };
  return runInTurns(projection.part({ node: await keeping("node"), edge: await keeping("edge") }), signal);
}
