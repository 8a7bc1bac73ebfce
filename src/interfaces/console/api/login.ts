import { useSession } from "../state/session.js";
import { cache } from "./cache.js";
import { request } from "./client.js";

const LOGIN = `mutation ($username: String!, $password: String!) {
  login(username: $username, password: $password) { token }
}`;

export async function logIn(credentials: { readonly username: string; readonly password: string }): Promise<void> {
  const { prompt } = useSession.getState();
  // A token that has expired would get this request refused too.
  useSession.setState({ login: undefined });
  try {
    const { login } = await request<{ login: { token: string } }>({ query: LOGIN, variables: credentials });
    cache.clear();
    useSession.setState({ login: { username: credentials.username, token: login.token }, prompt: undefined });
  } catch (error) {
    useSession.setState({ prompt });
    throw error;
  }
}

/** Ends the session, and starts the page afresh so that nothing of it stays on the screen. */
export async function logOut(): Promise<void> {
  // The token is forgotten even if the gateway cannot be told.
  await request({ query: "mutation { logout }" }).catch(() => undefined);
  sessionStorage.clear();
  location.reload();
}
