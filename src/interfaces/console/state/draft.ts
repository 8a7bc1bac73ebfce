import { create } from "zustand";
import type { Language } from "../api/statements.js";
import { conceal } from "./conceal.js";
import { confirmLeaving, keep, recall } from "./tab-storage.js";

const SAVE_DELAY_MS = 300;

/** What is in the editor. */
export interface Draft {
  readonly text: string;
  readonly selection?: { readonly from: number; readonly to: number };
  readonly language: Language | "Auto";
  /** JSON, or nothing. */
  readonly params: string;
  /** Whether Run returns as soon as a job has started. */
  readonly detach: boolean;
  readonly showsOptions: boolean;
}

/** What a reload has taken from the draft, or would take. */
export type Loss = "concealed" | "tooLong" | "lost";

const stored = recall<{ readonly draft?: Draft; readonly loss?: Loss }>("draft");

export const useDraft = create<Draft>()(
  () => stored?.draft ?? { text: "", language: "Auto", params: "", detach: false, showsOptions: false },
);
export const useDraftLoss = create<{ readonly loss?: Loss }>()(() => ({ loss: stored?.loss }));

let timer: ReturnType<typeof setTimeout> | undefined;

useDraft.subscribe(({ text, params }, before) => {
  const isEdited = text !== before.text || params !== before.params;
  if (isEdited && useDraftLoss.getState().loss !== "tooLong") useDraftLoss.setState({ loss: undefined });
  clearTimeout(timer);
  timer = setTimeout(save, SAVE_DELAY_MS);
});
confirmLeaving(() => !save());
addEventListener("pagehide", save);

/** Returns whether the browser had room. */
function save(): boolean {
  const { selection: _selection, ...draft } = useDraft.getState();
  const safe = conceal(draft);
  const { loss } = useDraftLoss.getState();
  const isWhole = safe.text === draft.text && safe.params === draft.params && loss !== "concealed";
  const fits = keep("draft", { draft: { ...draft, ...safe }, loss: isWhole ? undefined : "concealed" });
  if (!fits) keep("draft", { loss: "lost" });
  if (!fits || loss === "tooLong") useDraftLoss.setState({ loss: fits ? undefined : "tooLong" });
  return fits;
}

export function loadDraft({ text, language = "Auto", params = "" }: Partial<Draft> & Pick<Draft, "text">): void {
  useDraft.setState(({ detach }) => ({
    text,
    language,
    params,
    selection: undefined,
    showsOptions: params !== "" || detach,
  }));
}
