import type { ReactNode } from "react";
import type { Step } from "../api/plan.js";
import { Clipped } from "../controls/clipped.js";
import { Scroller } from "../controls/scroller.js";
import { counted, formatDuration } from "../format.js";

export function PlanView({ plans }: { readonly plans: readonly (readonly Step[])[] }): ReactNode {
  return (
    <Scroller label="Plan">
      {plans.map((steps, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: the queries of a script are known only by their places.
        <div key={index} className="plan">
          {plans.length > 1 && <h2>Query {index + 1}</h2>}
          <Branches steps={steps} total={steps.reduce((sum, { measured }) => sum + (measured?.milliseconds ?? 0), 0)} />
        </div>
      ))}
    </Scroller>
  );
}

interface BranchesProps {
  /** Siblings, each followed by all that is below it. */
  readonly steps: readonly Step[];
  /** The milliseconds of the whole plan. */
  readonly total: number;
}

function Branches({ steps, total }: BranchesProps): ReactNode {
  const branches: { readonly step: Step; readonly below: Step[] }[] = [];
  for (const step of steps) {
    const branch = branches.at(-1);
    if (branch && step.depth > branch.step.depth) branch.below.push(step);
    else branches.push({ step, below: [] });
  }
  return (
    <ul>
      {branches.map(({ step, below }) => (
        <li key={step.id}>
          <Operator step={step} total={total} />
          {below.length > 0 && <Branches steps={below} total={total} />}
        </li>
      ))}
    </ul>
  );
}

function Operator({ step, total }: { readonly step: Step; readonly total: number }): ReactNode {
  const { operator, details, notes, measured } = step;
  return (
    <div className="step">
      <strong>{operator}</strong>
      <code>
        <Clipped text={details} />
      </code>
      {measured && (
        <span className="figures">
          <span>{counted(measured.rows, "row")}</span>
          <span>{formatDuration(measured.milliseconds)}</span>
          <progress aria-label="Share of the time" value={measured.milliseconds} max={total || 1} />
        </span>
      )}
      {notes.length > 0 && (
        <details>
          <summary>The storage runs the steps below as one query</summary>
          <pre>{notes.join("\n")}</pre>
        </details>
      )}
    </div>
  );
}
