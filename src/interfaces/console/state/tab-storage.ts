/** What the browser keeps of the tab's user. It lasts as long as the tab, and never passes to another user. */

/** Earlier versions kept GraphiQL's tabs and history under this prefix in local storage, for every user alike. */
const SHARED_GRAPHIQL_PREFIX = "hopgate.graphiql ";

let isForgotten = false;

export function recall<T>(name: string): T | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(`hopgate.${name}`) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether the browser had room. If not, the earlier value is gone too, since it would pass for this one. */
export function keep(name: string, value: unknown): boolean {
  if (isForgotten) return true;
  try {
    sessionStorage.setItem(`hopgate.${name}`, JSON.stringify(value));
    return true;
  } catch {
    sessionStorage.removeItem(`hopgate.${name}`);
    return false;
  }
}

/** Loads the page anew, with only `kept`. Nothing less clears what editors, their undo lists and caches hold. */
export function forgetUser(kept: Readonly<Record<string, unknown>> = {}): void {
  if (isForgotten) return;
  sessionStorage.clear();
  for (const key of Object.keys(localStorage)) if (key.startsWith(SHARED_GRAPHIQL_PREFIX)) localStorage.removeItem(key);
  for (const [name, value] of Object.entries(kept)) keep(name, value);
  isForgotten = true;
  history.replaceState(null, "", location.pathname);
  location.reload();
}

/** Asks before the page is left while `isAtRisk` holds, unless its user is being forgotten. */
export function confirmLeaving(isAtRisk: () => boolean): void {
  addEventListener("beforeunload", (event) => !isForgotten && isAtRisk() && event.preventDefault());
}

// A page that the Back button brings back from memory may be that of a user who has logged out since.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
