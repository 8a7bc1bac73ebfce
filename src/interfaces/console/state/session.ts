import { create } from "zustand";
import { createJSONStorage, persist } from "zustand/middleware";

interface Session {
  readonly login?: { readonly username: string; readonly token: string };
  /** Why the login form is shown: the gateway has refused a request, or the user has asked for it. */
  readonly prompt?: "required" | "requested";
}

/** The token lasts as long as the tab. */
export const useSession = create<Session>()(
  persist((): Session => ({}), {
    name: "hopgate.session",
    storage: createJSONStorage(() => sessionStorage),
    partialize: ({ login }) => ({ login }),
  }),
);

/** A gateway that takes requests with no token runs them as root. */
export function usernameOf({ login }: Session): string {
  return login?.username ?? "root";
}
