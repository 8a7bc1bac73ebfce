import { Upload } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import type { Picked } from "../api/upload.js";
import { IconButton } from "../controls/button.js";
import { ImportDialog } from "./import-dialog.js";
import { pickedFrom } from "./picked.js";

/** The button that opens an import, and the whole window as a place to drop files on. */
export function Importer({ graph }: { readonly graph: string }): ReactNode {
  /** What was dropped last, while the dialog is open. */
  const [dropped, setDropped] = useState<readonly Picked[]>();
  const isDragging = useFileDrops(setDropped);
  return (
    <>
      <IconButton icon={Upload} label="Import files" onClick={() => setDropped([])} />
      {isDragging && !dropped && (
        <div className="drop-zone">
          <Upload aria-hidden /> Drop the files to preview their import
        </div>
      )}
      {dropped && <ImportDialog graph={graph} dropped={dropped} onClose={() => setDropped(undefined)} />}
    </>
  );
}

/** Returns whether files are being dragged over the window. */
function useFileDrops(onDrop: (picked: Picked[]) => void): boolean {
  const [isDragging, setDragging] = useState(false);
  useEffect(() => {
    const controller = new AbortController();
    // The pointer enters one element before it leaves the last.
    let depth = 0;
    const onEvent = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      // Otherwise the browser would open the file, or the editor would paste it.
      event.preventDefault();
      event.stopPropagation();
      depth = event.type === "drop" ? 0 : Math.max(0, depth + ({ dragenter: 1, dragleave: -1 }[event.type] ?? 0));
      setDragging(depth > 0);
      if (event.type === "drop") void pickedFrom(event.dataTransfer).then(onDrop);
    };
    for (const type of ["dragenter", "dragover", "dragleave", "drop"] as const) {
      addEventListener(type, onEvent, { capture: true, signal: controller.signal });
    }
    return () => controller.abort();
  }, [onDrop]);
  return isDragging;
}
