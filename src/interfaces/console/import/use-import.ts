import { useEffect, useRef, useState } from "react";
import { refreshCatalog } from "../api/cache.js";
import type { CancellableRequest } from "../api/cancellable.js";
import { Failure } from "../api/failure.js";
import { type ImportOutcome, sendUpload } from "../api/upload.js";
import { confirmLeaving } from "../state/tab-storage.js";
import { type ImportSettings, uploadOf } from "./settings.js";

/** A preview reads the files whole, so it waits for a pause in the typing. */
const PREVIEW_DELAY_MS = 400;

/** A dry run or a real one. It is under way until it has an outcome or a failure. */
export interface Attempt {
  readonly settings: ImportSettings;
  readonly isPreview: boolean;
  readonly outcome?: ImportOutcome;
  readonly failure?: Failure;
}

interface Importing {
  /** Of the settings as they are now. */
  readonly attempt: Attempt;
  load(): void;
  cancel(): void;
}

let loadsUnderWay = 0;
confirmLeaving(() => loadsUnderWay > 0);

/** Previews the settings whenever they change, and loads them when asked to. */
export function useImport(settings: ImportSettings): Importing {
  const [attempt, setAttempt] = useState<Attempt>();
  const request = useRef<CancellableRequest<ImportOutcome>>(undefined);

  async function send(started: Attempt): Promise<void> {
    setAttempt(started);
    const end = (ending: Partial<Attempt>): void =>
      setAttempt((now) => (now === started ? { ...started, ...ending } : now));
    try {
      request.current = sendUpload(uploadOf(started.settings, started.isPreview));
      end({ outcome: await request.current.answer });
    } catch (error) {
      end({ failure: Failure.from(error) });
    }
  }

  // biome-ignore lint/correctness/useExhaustiveDependencies: `send` uses only a setter and a ref, which never change.
  useEffect(() => {
    const timer = setTimeout(() => settings.files.length > 0 && send({ settings, isPreview: true }), PREVIEW_DELAY_MS);
    return () => {
      clearTimeout(timer);
      request.current?.cancel();
    };
  }, [settings]);

  return {
    attempt: attempt?.settings === settings ? attempt : { settings, isPreview: true },
    async load() {
      loadsUnderWay += 1;
      await send({ settings, isPreview: false });
      loadsUnderWay -= 1;
      await refreshCatalog();
    },
    cancel: () => request.current?.cancel(),
  };
}
