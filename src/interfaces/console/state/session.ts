import { create } from "zustand";
import { forgetUser, keep, recall } from "./tab-storage.js";

interface Session {
  readonly login?: { readonly username: string; readonly token: string };
  /** Why the login form is shown: the gateway has refused a request, or the user has asked for it. */
  readonly prompt?: "required" | "requested";
}

/** The token lasts as long as the tab. */
export const useSession = create<Session>()(() => ({ login: recall("login") }));

useSession.subscribe(({ login }) => keep("login", login ?? null));

/** A gateway that takes requests with no token runs them as root. */
export function usernameOf({ login }: Session): string {
  return login?.username ?? "root";
}

/** Makes the tab the session's user's. If it holds the work of another, this is false, and the page starts afresh. */
export function claimTab(session: Session): boolean {
  const username = usernameOf(session);
  const isOwn = (recall("owner") ?? username) === username;
  if (isOwn) keep("owner", username);
  else forgetUser({ login: session.login ?? null });
  return isOwn;
}
