import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { ChangeLog } from "../../storage/adapter/change-log.js";
import { type Delta, type GraphAccess, readDelta, seesCursor } from "../../storage/projections/delta.js";
import { patch, UnknownElement } from "./arrays/patch.js";
import type { View } from "./arrays/view.js";

const CHANGES_PER_PAGE = 2048;
/** Past this share of the graph's size, reading it again is quicker than following the changes. */
const MOST_CHANGED_SHARE = 1 / 8;
const ALWAYS_FOLLOWED = 10 * CHANGES_PER_PAGE;
/** A statement that began just before a write still finds its version for this long. */
const SUPERSEDED_MS = 1000;
const MAX_VERSIONS = 8;

interface Version {
  readonly view: View;
  /** The view holds exactly the changes up to here. */
  readonly cursor: string;
  readonly madeAt: number;
}

/** The recent versions of one graph, each tied to a place in the change log. */
export class History {
  /** The log cannot bring it up to date any more. */
  isLost = false;
  /** Newest first. */
  #versions: [Version, ...Version[]];
  /** Statements take turns, so that changes are read and applied once however many are waiting for them. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly changeLog: ChangeLog,
    view: View,
    cursor: string,
  ) {
    this.#versions = [{ view, cursor, madeAt: Date.now() }];
  }

  get newest(): View {
    return this.#versions[0].view;
  }

  /** Exactly what the transaction sees, or undefined if that cannot be proved. It must not have written. */
  viewFor(access: GraphAccess): Promise<View | undefined> {
    const view = this.#turn.then(() => this.#advance(access));
    this.#turn = view.catch(() => undefined);
    return view;
  }

  async #advance(access: GraphAccess): Promise<View | undefined> {
    if (this.isLost) return undefined;
    access.signal.throwIfAborted();
    for (const version of this.#versions) {
      if (!(await seesCursor(this.changeLog, access, version.cursor))) continue;
      const reached = await this.#follow(version, access);
      if (version !== this.#versions[0]) return reached?.view;
      if (reached) this.#publish(reached);
      else this.isLost = true;
      return reached?.view;
    }
    return undefined;
  }

  async #follow(from: Version, access: GraphAccess): Promise<Version | undefined> {
    let { view, cursor } = from;
    const limit = Math.max(ALWAYS_FOLLOWED, view.size * MOST_CHANGED_SHARE);
    for (let read = 0; read < limit; read += CHANGES_PER_PAGE) {
      const page = await readDelta(this.changeLog, access, cursor, CHANGES_PER_PAGE);
      const patched = page && patchedOrLost(view, page.delta);
      if (!patched) return undefined;
      view = patched;
      cursor = page.cursor;
      if (page.isLast) return { view, cursor, madeAt: Date.now() };
      await yieldToEventLoop();
    }
    return undefined;
  }

  #publish(version: Version): void {
    const [newest] = this.#versions;
    const isKnown = version.cursor === newest.cursor;
    const versions = isKnown ? this.#versions : [version, ...this.#versions];
    const isWanted = (position: number): boolean =>
      position < MAX_VERSIONS && version.madeAt - (versions[position - 1] as Version).madeAt < SUPERSEDED_MS;
    this.#versions = [
      isKnown ? newest : version,
      ...versions.filter((_, position) => position > 0 && isWanted(position)),
    ];
  }
}

/** The log does not fit the arrays if somebody has changed the tables by hand. The graph is then read again. */
function patchedOrLost(view: View, delta: Delta): View | undefined {
  try {
    return patch(view, delta);
  } catch (error) {
    if (error instanceof UnknownElement) return undefined;
    throw error;
  }
}
