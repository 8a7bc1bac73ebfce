import { Gauge, ListTree, PanelLeft, Play, Radio, SlidersHorizontal, Square } from "lucide-react";
import type { ReactNode } from "react";
import type { Graph } from "../api/graphs.js";
import { Button, IconButton } from "../controls/button.js";
import { Choice } from "../controls/choice.js";
import { useDraft } from "../state/draft.js";
import { cancelRun, startRun, useRun } from "../state/run.js";
import { MODIFIER } from "./shortcuts.js";

const OTHER_MODES = [
  { mode: "explain", label: "Explain", icon: ListTree, hint: "Show the plan, and run nothing" },
  { mode: "profile", label: "Profile", icon: Gauge, hint: "Run a statement that only reads, and measure each step" },
  { mode: "stream", label: "Stream", icon: Radio, hint: `Show rows as they arrive (${MODIFIER} Shift Enter)` },
] as const;

interface ToolbarProps {
  readonly graph: Graph;
  onToggleSidebar(): void;
}

export function Toolbar({ graph, onToggleSidebar }: ToolbarProps): ReactNode {
  const { text, selection, language, showsOptions } = useDraft();
  const isRunning = useRun(({ run }) => run?.status === "running");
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
            disabled={isBlank || isRunning}
            onClick={() => startRun(graph, mode)}
          >
            <span className="wide">{label}</span>
          </Button>
        ))}
        {isRunning ? (
          <Button className="run" icon={Square} onClick={cancelRun}>
            Cancel <kbd aria-hidden>Esc</kbd>
          </Button>
        ) : (
          <Button className="run" look="primary" icon={Play} disabled={isBlank} onClick={() => startRun(graph, "run")}>
            {selection ? "Run selection" : "Run"} <kbd aria-hidden>{MODIFIER} ↵</kbd>
          </Button>
        )}
      </div>
    </div>
  );
}
