import { useSession } from "../state/session.js";
import { forgetUser } from "../state/tab-storage.js";
import { cache } from "./cache.js";
import { request } from "./client.js";

const LOGOUT_MS = 5000;
const LOGIN = `mutation ($username: String!, $password: String!) {
  login(username: $username, password: $password) { token }
}`;

export async function logIn(credentials: { readonly username: string; readonly password: string }): Promise<void> {
  const before = useSession.getState();
  // A token that has expired would get this request refused too.
  useSession.setState({ login: undefined });
  try {
    const { login } = await request<{ login: { token: string } }>({ query: LOGIN, variables: credentials });
    useSession.setState({ login: { username: credentials.username, token: login.token } });
    await cache.resetQueries();
    useSession.setState({ prompt: undefined });
  } catch (error) {
    useSession.setState({ login: before.login, prompt: before.prompt });
    throw error;
  }
}

/** Ends the session, and starts the page afresh so that nothing of it stays on the screen. */
export async function logOut(): Promise<void> {
  // The token is forgotten even if the gateway cannot be told.
  await request({ query: "mutation { logout }" }, AbortSignal.timeout(LOGOUT_MS)).catch(() => undefined);
  forgetUser();
}
