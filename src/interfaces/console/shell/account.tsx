import { LogIn, LogOut, Moon, Sun } from "lucide-react";
import type { ReactNode } from "react";
import { logOut } from "../api/login.js";
import { IconButton } from "../controls/button.js";
import { usernameOf, useSession } from "../state/session.js";
import { chooseTheme, useTheme } from "../state/theme.js";

/** The end of the top bar: the page's own tools, the theme, and who the user is. */
export function Account({ children }: { readonly children?: ReactNode }): ReactNode {
  const session = useSession();
  const other = useTheme() === "dark" ? "light" : "dark";
  return (
    <div className="account">
      {children}
      <IconButton
        icon={other === "dark" ? Moon : Sun}
        label={`Use the ${other} theme`}
        onClick={() => chooseTheme(other)}
      />
      <span className="username">{usernameOf(session)}</span>
      {session.login ? (
        <IconButton icon={LogOut} label="Log out" onClick={logOut} />
      ) : (
        <IconButton
          icon={LogIn}
          label="Log in as another user"
          onClick={() => useSession.setState({ prompt: "requested" })}
        />
      )}
    </div>
  );
}
