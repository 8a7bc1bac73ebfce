import { ChevronsUpDown, Database } from "lucide-react";
import type { ReactNode } from "react";
import { refreshGraphs } from "../api/graphs.js";

interface PickerProps {
  readonly label: string;
  readonly options: readonly string[];
  readonly value: string;
  onChange(option: string): void;
}

/** The choice, in the top bar, of what the page works on. */
export function Picker({ label, options, value, onChange }: PickerProps): ReactNode {
  return (
    <div className="picker">
      <Database aria-hidden />
      <select
        aria-label={label}
        title={label}
        value={value}
        onPointerEnter={refreshGraphs}
        onFocus={refreshGraphs}
        onChange={(event) => onChange(event.target.value)}
      >
        {options.map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
      <ChevronsUpDown aria-hidden />
    </div>
  );
}
