import { type ReactNode, useMemo } from "react";
import { useOutage, useWatchedGraphs } from "../api/graphs.js";
import { Loading } from "../controls/placeholder.js";
import { Unloaded } from "../controls/unloaded.js";
import { claimTab, useSession } from "../state/session.js";
import "../state/theme.js";
import { Banner } from "./banner.js";
import { LoginForm } from "./login-form.js";

const OUTAGES = { gateway: "The gateway is not answering.", storage: "The gateway cannot reach its storage." };

/** Shows a page once the gateway takes the user's requests, and says so whenever the gateway is away. */
export function Gate({ children }: { readonly children: ReactNode }): ReactNode {
  const prompt = useSession((session) => session.prompt);
  const { away } = useOutage();
  const graphs = useWatchedGraphs();
  return (
    <>
      {away && <Banner>{OUTAGES[away]} This page will go on by itself once it is back.</Banner>}
      {prompt && <LoginForm optional={prompt === "requested"} />}
      {!prompt && graphs.data && <OwnPage>{children}</OwnPage>}
      {!prompt && !graphs.data && (
        <main className="entrance">
          {away ? <Loading title="Connecting…" /> : <Unloaded query={graphs} title="Connecting…" />}
        </main>
      )}
    </>
  );
}

/** What one user has typed is never shown to the next, not even for a frame. */
function OwnPage({ children }: { readonly children: ReactNode }): ReactNode {
  const session = useSession();
  return useMemo(() => claimTab(session), [session]) ? children : null;
}
