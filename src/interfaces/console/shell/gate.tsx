import type { ReactNode } from "react";
import { useGraphs } from "../api/graphs.js";
import { Unloaded } from "../controls/unloaded.js";
import { useSession } from "../state/session.js";
import "../state/theme.js";
import { LoginForm } from "./login-form.js";

/** Shows a page once the gateway takes the user's requests. */
export function Gate({ children }: { readonly children: ReactNode }): ReactNode {
  const prompt = useSession((session) => session.prompt);
  return prompt ? <LoginForm optional={prompt === "requested"} /> : <Connection>{children}</Connection>;
}

function Connection({ children }: { readonly children: ReactNode }): ReactNode {
  const graphs = useGraphs();
  if (graphs.data) return children;
  return (
    <main className="entrance">
      <Unloaded query={graphs} title="Connecting…" />
    </main>
  );
}
