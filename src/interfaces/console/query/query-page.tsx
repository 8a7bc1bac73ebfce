import { type ReactNode, useState } from "react";
import type { Graph } from "../api/graphs.js";
import { Choice } from "../controls/choice.js";
import { Notice } from "../controls/notice.js";
import { Editor } from "../editor/editor.js";
import { Results } from "../results/results.js";
import { type Loss, useDraft, useDraftLoss } from "../state/draft.js";
import { ExampleList } from "./example-list.js";
import { HistoryList } from "./history-list.js";
import { Options } from "./options.js";
import { useShortcuts } from "./shortcuts.js";
import { Toolbar } from "./toolbar.js";

const LISTS = ["Examples", "History"] as const;
const LOSSES: Readonly<Record<Loss, string>> = {
  concealed: "Text that may have been a password was not kept over the reload. A … marks each place.",
  tooLong: "This text is too long for the browser to keep. A reload would lose it.",
  lost: "The editor's text was too long for the browser to keep over the reload.",
};

export function QueryPage({ graph }: { readonly graph: Graph }): ReactNode {
  const [list, setList] = useState<(typeof LISTS)[number]>("Examples");
  // Only a narrow window hides the sidebar.
  const [isSidebarOpen, setSidebarOpen] = useState(false);
  const showsOptions = useDraft((draft) => draft.showsOptions);
  const { loss } = useDraftLoss();
  useShortcuts(graph);
  const closeSidebar = (): void => setSidebarOpen(false);
  return (
    <>
      <div className="card composer">
        <Editor graph={graph} />
        {loss && <Notice tone="warning">{LOSSES[loss]}</Notice>}
        {showsOptions && <Options />}
        <Toolbar graph={graph} onToggleSidebar={() => setSidebarOpen(!isSidebarOpen)} />
      </div>
      <aside className="sidebar" data-open={isSidebarOpen} aria-label="Examples and history">
        <Choice label="List" look="segments" options={LISTS} value={list} onChange={setList} />
        <div className="list">
          {list === "Examples" ? (
            <ExampleList graph={graph} onPick={closeSidebar} />
          ) : (
            <HistoryList graph={graph.name} onPick={closeSidebar} />
          )}
        </div>
      </aside>
      <Results />
    </>
  );
}
