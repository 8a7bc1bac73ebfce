import { FilePlus2, X } from "lucide-react";
import { type ReactNode, useId } from "react";
import { useGraphs } from "../api/graphs.js";
import type { Picked } from "../api/upload.js";
import { IconButton } from "../controls/button.js";
import { pickedFile } from "./picked.js";
import type { ImportSettings } from "./settings.js";

const MODES = { insert: "Refuse it", upsert: "Update it", overwrite: "Replace it", sync: "Match the files" };
const SWITCHES = [
  { name: "createNodes", label: "Make the nodes that edges name and the graph lacks", flag: "--create-nodes" },
  { name: "setAside", label: "Set bad rows aside, and load the rest", flag: "--bad-rows" },
  { name: "open", label: "Make a new graph an open one", flag: "--open" },
] as const;

interface ImportFormProps {
  readonly settings: ImportSettings;
  readonly disabled: boolean;
  onChange(settings: ImportSettings): void;
}

/** A file takes the place of one with its name, which is how a corrected one is given. */
export function withFiles(settings: ImportSettings, added: readonly Picked[]): ImportSettings {
  const files = new Map(settings.files.map((chosen) => [chosen.name, chosen]));
  for (const each of added) files.set(each.name, { ...files.get(each.name), ...each });
  return { ...settings, files: [...files.values()] };
}

/** Each control shows the flag that it stands for, since the importer's advice names flags. */
export function ImportForm({ settings, disabled, onChange }: ImportFormProps): ReactNode {
  const graphs = useGraphs().data ?? [];
  const listId = useId();
  const change = (changes: Partial<ImportSettings>): void => onChange({ ...settings, ...changes });
  const replace = (index: number, ...chosen: Picked[]): void =>
    change({ files: settings.files.toSpliced(index, 1, ...chosen) });
  return (
    <fieldset disabled={disabled}>
      {settings.files.map((chosen, index) => (
        <FileRow key={chosen.name} chosen={chosen} onChange={(...next) => replace(index, ...next)} />
      ))}
      <label className="add-files">
        <FilePlus2 aria-hidden /> Add files, or drop files or folders here
        <input
          type="file"
          multiple
          onChange={({ target }) => {
            onChange(withFiles(settings, Array.from(target.files ?? [], pickedFile)));
            target.value = "";
          }}
        />
      </label>
      <div className="fields">
        <label>
          Into the graph, old or new
          <input
            list={listId}
            spellCheck={false}
            value={settings.graph}
            onChange={({ target }) => change({ graph: target.value })}
          />
        </label>
        <datalist id={listId}>
          {graphs.map(({ name }) => (
            <option key={name} value={name} />
          ))}
        </datalist>
        <label>
          What exists already
          <select value={settings.mode} onChange={({ target }) => change({ mode: target.value })}>
            {Object.entries(MODES).map(([mode, words]) => (
              <option key={mode} value={mode}>
                {words} (--mode {mode})
              </option>
            ))}
          </select>
        </label>
        <label>
          Other flags of hopgate import
          <input
            placeholder="--id email --type zip=string"
            spellCheck={false}
            autoCapitalize="none"
            value={settings.flags}
            onChange={({ target }) => change({ flags: target.value })}
          />
        </label>
      </div>
      {SWITCHES.map(({ name, label, flag }) => (
        <label key={name} className="switch">
          <input
            type="checkbox"
            checked={settings[name]}
            onChange={({ target }) => change({ [name]: target.checked })}
          />
          <span>
            {label} <small>{flag}</small>
          </span>
        </label>
      ))}
    </fieldset>
  );
}

/** `onChange` is called with nothing to take the file out. */
function FileRow({ chosen, onChange }: { readonly chosen: Picked; onChange(...chosen: Picked[]): void }): ReactNode {
  const { name } = chosen;
  return (
    <div className="file">
      <code title={name}>{name}</code>
      <select
        aria-label={`What ${name} holds`}
        value={chosen.kind ?? ""}
        onChange={({ target: { value } }) =>
          onChange({ ...chosen, kind: value === "node" || value === "edge" ? value : undefined })
        }
      >
        <option value="">Guess</option>
        <option value="node">--nodes</option>
        <option value="edge">--edges</option>
      </select>
      <input
        aria-label={`The label for ${name}`}
        placeholder="Label"
        value={chosen.label ?? ""}
        onChange={({ target }) => onChange({ ...chosen, label: target.value || undefined })}
      />
      <IconButton icon={X} label={`Remove ${name}`} onClick={() => onChange()} />
    </div>
  );
}
