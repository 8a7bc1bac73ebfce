import { X } from "lucide-react";
import { type ReactNode, useCallback, useState } from "react";
import type { Picked } from "../api/upload.js";
import { Button, IconButton, once } from "../controls/button.js";
import { linkTo } from "../state/place.js";
import { ImportForm, withFiles } from "./import-form.js";
import { ImportReport } from "./import-report.js";
import type { ImportSettings } from "./settings.js";
import { useImport } from "./use-import.js";

interface ImportDialogProps {
  readonly graph: string;
  /** Each new list is added to the files that are there. */
  readonly dropped: readonly Picked[];
  onClose(): void;
}

const BLANK = { files: [], mode: "insert", open: false, createNodes: false, setAside: false, flags: "" };

/** Nothing is loaded until a dry run of the very same settings has been shown. */
export function ImportDialog({ graph, dropped, onClose }: ImportDialogProps): ReactNode {
  const [settings, setSettings] = useState<ImportSettings>({ ...BLANK, graph });
  const { attempt, load, cancel } = useImport(settings);
  const { isPreview, outcome, failure } = attempt;
  const isLoading = !isPreview && !outcome && !failure;
  const isLoaded = !isPreview && outcome !== undefined;

  const [taken, setTaken] = useState<readonly Picked[]>();
  if (taken !== dropped) {
    setTaken(dropped);
    if (!isLoading) setSettings(withFiles(isLoaded ? { ...settings, files: [] } : settings, dropped));
  }
  const show = useCallback((dialog: HTMLDialogElement | null) => dialog?.showModal(), []);
  return (
    <dialog
      className="card import"
      aria-label="Import files"
      ref={show}
      // Only the answer says whether a load was in time to be cancelled, so the dialog waits for it.
      onCancel={(event) => isLoading && event.target === event.currentTarget && event.preventDefault()}
      onClose={({ currentTarget }) => (isLoading ? currentTarget.showModal() : onClose())}
    >
      <header>
        <h2>Import files</h2>
        <IconButton icon={X} label="Close" disabled={isLoading} onClick={onClose} />
      </header>
      <div className="body">
        {!isLoaded && <ImportForm settings={settings} disabled={isLoading} onChange={setSettings} />}
        {settings.files.length > 0 && <ImportReport attempt={attempt} />}
      </div>
      <footer>
        {isLoading && <Button onClick={once(cancel)}>Cancel</Button>}
        {failure && <Button onClick={once(() => setSettings({ ...settings }))}>Preview again</Button>}
        {isLoaded ? (
          <Button
            look="primary"
            onClick={once(() => {
              location.assign(linkTo({ page: "schema", graph: settings.graph.trim() }));
              onClose();
            })}
          >
            Show the schema
          </Button>
        ) : (
          <Button look="primary" disabled={!isPreview || !outcome} onClick={once(load)}>
            Import
          </Button>
        )}
      </footer>
    </dialog>
  );
}
