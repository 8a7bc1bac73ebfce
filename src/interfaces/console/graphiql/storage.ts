import type { GraphiQLProps } from "graphiql";

/** Keeps the tabs and history of one endpoint apart from those of another, and from the console's settings. */
export function storageUnder(path: string): GraphiQLProps["storage"] {
  const prefix = `hopgate.graphiql ${path} `;
  const ownKeys = (): string[] => Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  return {
    getItem: (key) => localStorage.getItem(prefix + key),
    setItem: (key, value) => localStorage.setItem(prefix + key, value),
    removeItem: (key) => localStorage.removeItem(prefix + key),
    clear: () => {
      for (const key of ownKeys()) localStorage.removeItem(key);
    },
    get length() {
      return ownKeys().length;
    },
  };
}
