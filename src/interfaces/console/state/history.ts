import { create } from "zustand";
import { persist } from "zustand/middleware";
import { mayHoldPassword } from "../../../database/access/secrets.js";
import type { Draft } from "./draft.js";
import { usernameOf, useSession } from "./session.js";

const MAX_ENTRIES = 100;
/** That many entries of this length stay inside the browser's quota. */
const MAX_CHARACTERS = 20_000;

interface HistoryEntry extends Pick<Draft, "text" | "language" | "params"> {
  readonly graph: string;
  readonly username: string;
  readonly ranAt: number;
}

const useAllHistory = create<{ readonly entries: readonly HistoryEntry[] }>()(
  persist(() => ({ entries: [] as readonly HistoryEntry[] }), { name: "hopgate.history" }),
);

// Another tab's entries would otherwise be overwritten by this one's next.
addEventListener("storage", () => useAllHistory.persist.rehydrate());

function isOwn(entry: HistoryEntry, graph: string): boolean {
  return entry.graph === graph && entry.username === usernameOf(useSession.getState());
}

/** What the user has run on a graph, newest first. */
export function useHistory(graph: string): readonly HistoryEntry[] {
  return useAllHistory().entries.filter((entry) => isOwn(entry, graph));
}

export function remember(statement: Omit<HistoryEntry, "username" | "ranAt">): void {
  const { text, params } = statement;
  // History outlasts its user's session, so it takes no chance with a password.
  if (text.length + params.length > MAX_CHARACTERS || mayHoldPassword(text) || mayHoldPassword(params)) return;
  const entry = { ...statement, username: usernameOf(useSession.getState()), ranAt: Date.now() };
  useAllHistory.setState(({ entries }) => {
    const others = entries.filter((other) => other.text !== entry.text || !isOwn(other, entry.graph));
    return { entries: [entry, ...others].slice(0, MAX_ENTRIES) };
  });
}

export function clearHistory(graph: string): void {
  useAllHistory.setState(({ entries }) => ({ entries: entries.filter((entry) => !isOwn(entry, graph)) }));
}
