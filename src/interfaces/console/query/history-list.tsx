import { History, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Placeholder } from "../controls/placeholder.js";
import { formatMoment } from "../format.js";
import { loadDraft } from "../state/draft.js";
import { clearHistory, useHistory } from "../state/history.js";

const PREVIEW_LENGTH = 200;

/** Picking an entry does not run it, since it may write. */
export function HistoryList({ graph, onPick }: { readonly graph: string; onPick(): void }): ReactNode {
  const entries = useHistory(graph);
  if (entries.length === 0) {
    return (
      <Placeholder icon={History} title="No history yet">
        What you run on this graph is kept here, in this browser.
      </Placeholder>
    );
  }
  return (
    <div className="history">
      {entries.map((entry) => (
        <button
          key={entry.text}
          type="button"
          className="entry"
          onClick={() => {
            loadDraft(entry);
            onPick();
          }}
        >
          <code>{entry.text.slice(0, PREVIEW_LENGTH)}</code> <small>{formatMoment(new Date(entry.ranAt))}</small>
        </button>
      ))}
      <Button look="quiet" icon={Trash2} onClick={() => clearHistory(graph)}>
        Clear history
      </Button>
    </div>
  );
}
