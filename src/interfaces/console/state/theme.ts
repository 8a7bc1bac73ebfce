import { create } from "zustand";

type Theme = "light" | "dark";

const KEY = "hopgate.theme";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = (): Theme => (prefersDark.matches ? "dark" : "light");

/** Sets the page's colours before any component hears of it, since a drawing reads them from the page. */
function applyTheme(): Theme {
  const chosen = localStorage.getItem(KEY);
  const theme = chosen === "light" || chosen === "dark" ? chosen : systemTheme();
  document.documentElement.dataset.theme = theme;
  return theme;
}

export const useTheme = create<Theme>()(applyTheme);

prefersDark.addEventListener("change", () => useTheme.setState(applyTheme(), true));

/** Choosing the system's theme goes back to following the system. */
export function chooseTheme(theme: Theme): void {
  if (theme === systemTheme()) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, theme);
  useTheme.setState(applyTheme(), true);
}
