import { create } from "zustand";
import { createJSONStorage, persist } from "zustand/middleware";
import type { Language } from "../api/statements.js";
import { isStorable } from "./storable.js";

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

export const useDraft = create<Draft>()(
  persist((): Draft => ({ text: "", language: "Auto", params: "", detach: false, showsOptions: false }), {
    name: "hopgate.draft",
    storage: createJSONStorage(() => sessionStorage),
    partialize: ({ selection: _selection, ...draft }) => (isStorable(draft) ? draft : {}),
  }),
);

export function loadDraft({ text, language = "Auto", params = "" }: Partial<Draft> & Pick<Draft, "text">): void {
  useDraft.setState(({ detach }) => ({
    text,
    language,
    params,
    selection: undefined,
    showsOptions: params !== "" || detach,
  }));
}
