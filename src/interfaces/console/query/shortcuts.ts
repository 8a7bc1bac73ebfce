import { useEffect } from "react";
import type { Graph } from "../api/graphs.js";
import { usePlace } from "../state/place.js";
import { cancelRun, startRun } from "../state/run.js";

export const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl";

/** The keys of the query page, which work wherever its focus is. */
export function useShortcuts(graph: Graph): void {
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      if (usePlace.getState().page !== "query" || event.repeat || document.querySelector("dialog[open]")) return;
      // A list that this key has just closed has used it up.
      if (event.key === "Escape" && !event.defaultPrevented && !event.isComposing) cancelRun();
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void startRun(graph, event.shiftKey ? "stream" : "run");
    };
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [graph]);
}
