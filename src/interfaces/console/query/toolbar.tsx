import { Gauge, ListTree, PanelLeft, Play, Radio, SlidersHorizontal } from "lucide-react";
import type { ReactNode } from "react";
import type { Graph } from "../api/graphs.js";
import { Button, IconButton, once } from "../controls/button.js";
import { Choice } from "../controls/choice.js";
import { useDraft } from "../state/draft.js";
import { mayBeWriting, startRun, useRun } from "../state/run.js";
import { MODIFIER } from "./shortcuts.js";

const OTHER_MODES = [
  { mode: "explain", label: "Explain", icon: ListTree, hint: "Show the plan of each statement, and run nothing" },
  { mode: "profile", label: "Profile", icon: Gauge, hint: "Run a statement that only reads, and measure each step" },
  { mode: "stream", label: "Stream", icon: Radio, hint: `Show rows as they arrive (${MODIFIER} Shift Enter)` },
] as const;

interface ToolbarProps {
  readonly graph: Graph;
  onToggleSidebar(): void;
}

export function Toolbar({ graph, onToggleSidebar }: ToolbarProps): ReactNode {
  const { text, selection, language, showsOptions } = useDraft();
  const mustWait = useRun(mayBeWriting);
  const isBlank = text.trim() === "";
  return (
    <div className="toolbar">
      <IconButton className="sidebar-toggle" icon={PanelLeft} label="Examples and history" onClick={onToggleSidebar} />
      <Choice
        label="Language"
        look="segments"
        options={["Auto", "GQL", "UQL"] as const}
        value={language}
        onChange={(chosen) => useDraft.setState({ language: chosen })}
      />
      <Button
        look="quiet"
        icon={SlidersHorizontal}
        aria-expanded={showsOptions}
        onClick={() => useDraft.setState({ showsOptions: !showsOptions })}
      >
        <span className="wide">Parameters</span>
      </Button>
      <div className="actions">
        {OTHER_MODES.map(({ mode, label, icon, hint }) => (
          <Button
            key={mode}
            look="quiet"
            icon={icon}
            title={hint}
            disabled={isBlank || mustWait}
            onClick={once(() => startRun(graph, mode))}
          >
            <span className="wide">{label}</span>
          </Button>
        ))}
        {/* Cancel is elsewhere, so that no click meant for one of the two can land on the other. */}
        <Button
          className="run"
          look="primary"
          icon={Play}
          disabled={isBlank || mustWait}
          onClick={once(() => startRun(graph, "run"))}
        >
          {selection ? "Run selection" : "Run"} <kbd aria-hidden>{MODIFIER} ↵</kbd>
        </Button>
      </div>
    </div>
  );
}
