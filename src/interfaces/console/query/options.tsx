import type { ReactNode } from "react";
import { useDraft } from "../state/draft.js";
import { faultOfParams } from "../state/submission.js";

export function Options(): ReactNode {
  const { params, detach } = useDraft();
  return (
    <div className="options">
      <textarea
        aria-label="Parameters as JSON"
        placeholder={'{ "name": "value" } gives $name its value'}
        spellCheck={false}
        rows={1}
        aria-invalid={faultOfParams(params) !== undefined}
        value={params}
        onChange={(event) => useDraft.setState({ params: event.target.value })}
      />
      <label>
        <input
          type="checkbox"
          checked={detach}
          onChange={(event) => useDraft.setState({ detach: event.target.checked })}
        />
        Do not wait for jobs
      </label>
    </div>
  );
}
