import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { logIn } from "../api/login.js";
import { Button } from "../controls/button.js";
import { Notice } from "../controls/notice.js";
import { useSession } from "../state/session.js";
import { Brand } from "./brand.js";

export function LoginForm({ optional }: { readonly optional: boolean }): ReactNode {
  const [ended] = useState(() => useSession.getState().login);
  const [username, setUsername] = useState(ended?.username ?? "");
  const [password, setPassword] = useState("");
  const { mutate, error, isPending } = useMutation({ mutationFn: logIn });
  return (
    <main className="entrance">
      <form
        className="card login"
        onSubmit={(event) => {
          event.preventDefault();
          mutate({ username, password });
        }}
      >
        <Brand />
        <header>
          <h1>Log in</h1>
          <p>{ended ? "Your session has ended. Log in again to go on." : `to the gateway at ${location.host}`}</p>
        </header>
        <label>
          Username
          <input
            required
            // biome-ignore lint/a11y/noAutofocus: the form is all that the page holds.
            autoFocus
            autoComplete="username"
            autoCapitalize="none"
            value={username}
            onChange={(event) => setUsername(event.target.value)}
          />
        </label>
        <label>
          Password
          <input
            required
            type="password"
            autoComplete="current-password"
            value={password}
            onChange={(event) => setPassword(event.target.value)}
          />
        </label>
        {error && <Notice tone="error">{error.message}</Notice>}
        <Button type="submit" look="primary" disabled={isPending}>
          {isPending ? "Logging in…" : "Log in"}
        </Button>
        {optional && (
          <Button look="quiet" onClick={() => useSession.setState({ prompt: undefined })}>
            Continue as root
          </Button>
        )}
      </form>
    </main>
  );
}
