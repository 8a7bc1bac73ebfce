import type { GraphiQLProps } from "graphiql";
import { conceal } from "../state/conceal.js";
import { keep, recall } from "../state/tab-storage.js";

const [QUERY, VARIABLES] = ["graphiql:query", "graphiql:variables"];
/** These hold JSON with a query and its variables for each tab or entry. */
const LISTS = ["graphiql:tabState", "graphiql:queries", "graphiql:favorites"];

type Items = Readonly<Record<string, string>>;

/** The tabs and history of one endpoint. The page has them as they were typed, and the browser's tab without passwords. */
export function storageUnder(path: string): GraphiQLProps["storage"] {
  const name = `graphiql ${path}`;
  let items = recall<Items>(name) ?? {};
  const save = (next: Items): void => {
    items = next;
    keep(name, concealed(items));
  };
  return {
    getItem: (key) => items[key] ?? null,
    setItem: (key, value) => save({ ...items, [key]: value }),
    removeItem: (key) => save(Object.fromEntries(Object.entries(items).filter(([other]) => other !== key))),
    clear: () => save({}),
    get length() {
      return Object.keys(items).length;
    },
  };
}

function concealed(items: Items): Items {
  const { text, params } = conceal({ text: items[QUERY] ?? "", params: items[VARIABLES] ?? "" });
  const lists = LISTS.flatMap((key) =>
    items[key] ? [[key, JSON.stringify(JSON.parse(items[key], concealEntry))]] : [],
  );
  return { ...items, ...Object.fromEntries(lists), [QUERY]: text, [VARIABLES]: params };
}

/** Headers may hold a token, and are never kept. */
function concealEntry(_key: string, value: { query?: unknown; variables?: unknown } | null): unknown {
  if (typeof value?.query !== "string") return value;
  const { text, params } = conceal({ text: value.query, params: String(value.variables ?? "") });
  return { ...value, query: text, variables: value.variables && params, headers: null };
}
