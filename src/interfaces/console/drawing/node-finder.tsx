import { Search } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useId, useMemo, useState } from "react";
import { captionOf } from "../api/elements.js";
import { formatCount } from "../format.js";
import type { Scene } from "./scene.js";
import { nodeKey } from "./scene-figure.js";

const MAX_LISTED = 6;

interface Entry {
  readonly key: string;
  readonly caption: string;
  readonly id: string;
  readonly folded: string;
}

interface NodeFinderProps {
  readonly scene: Scene;
  /** The search has come to this node, for now. */
  onPoint(key: string | undefined): void;
  onChoose(key: string): void;
}

/** Finds a node by its caption or `_id`, as it is typed. It is also how the keyboard reaches a node. */
export function NodeFinder({ scene, onPoint, onChoose }: NodeFinderProps): ReactNode {
  const listId = useId();
  const entries = useMemo(() => entriesOf(scene), [scene]);
  const [text, setText] = useState("");
  /** The place of the match that is pointed at, while the list is open. */
  const [active, setActive] = useState<number>();
  const matches = useMemo(() => matchesOf(entries, text), [entries, text]);

  function point(index: number | undefined, among = matches): void {
    setActive(index);
    onPoint(index === undefined ? undefined : among[index]?.key);
  }
  function choose({ key }: Entry): void {
    point(undefined);
    onChoose(key);
  }
  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const match = matches[active ?? 0];
    if (step) point(active === undefined ? 0 : (active + step + matches.length) % (matches.length || 1));
    else if (event.key === "Enter" && match && !event.ctrlKey && !event.metaKey) choose(match);
    else if (event.key === "Escape" && active !== undefined) point(undefined);
    else return;
    event.preventDefault();
  }

  const start = Math.max(0, (active ?? 0) - MAX_LISTED + 1);
  return (
    <div className="finder">
      <Search aria-hidden />
      <input
        role="combobox"
        aria-label="Find a node"
        aria-autocomplete="list"
        aria-expanded={active !== undefined}
        aria-controls={listId}
        aria-activedescendant={active === undefined ? undefined : `${listId}-${active}`}
        placeholder="Find a node"
        autoComplete="off"
        spellCheck={false}
        value={text}
        onChange={({ target: { value } }) => {
          setText(value);
          point(value.trim() === "" ? undefined : 0, matchesOf(entries, value));
        }}
        onKeyDown={onKeyDown}
        onBlur={() => point(undefined)}
      />
      <div className="matches" hidden={active === undefined}>
        <div id={listId} role="listbox" aria-label="Nodes">
          {matches.slice(start, start + MAX_LISTED).map((match, offset) => (
            <div
              key={match.key}
              id={`${listId}-${start + offset}`}
              role="option"
              tabIndex={-1}
              aria-selected={start + offset === active}
              // A click would come after the field has lost the focus, and the list has closed.
              onMouseDown={(event) => {
                event.preventDefault();
                choose(match);
              }}
            >
              <span>{match.caption}</span> {match.id !== match.caption && <small>{match.id}</small>}
            </div>
          ))}
        </div>
        <small role="status">
          {matches.length === 0 ? "No drawn node matches" : `${formatCount(matches.length)} found`}
        </small>
      </div>
    </div>
  );
}

/** Without case and accents. */
const fold = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function entriesOf(scene: Scene): Entry[] {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return Array.from(scene.nodes.values(), (node) => {
    const caption = captionOf(node).slice(0, 200);
    return { key: nodeKey(node.uuid), caption, id: node.id, folded: `${fold(caption)}\n${fold(node.id)}\n` };
  }).sort((left, right) => compare(left.caption, right.caption));
}

/** Those that hold every word. A whole caption or `_id` comes first, and then a caption that starts so. */
function matchesOf(entries: readonly Entry[], text: string): Entry[] {
  const wanted = fold(text.trim());
  const words = wanted.split(/\s+/);
  const rank = ({ folded }: Entry): number =>
    `\n${folded}`.includes(`\n${wanted}\n`) ? 0 : folded.startsWith(wanted) ? 1 : 2;
  return entries.filter(({ folded }) => words.every((word) => folded.includes(word))).sort((a, b) => rank(a) - rank(b));
}
