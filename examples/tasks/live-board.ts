import type { Connection } from "./connection.js";
import { BoardChangesDocument, BoardDocument, type CardFragment } from "./generated.js";

/** The tasks of a project: as they are now, and again after each change. */
export async function* liveBoard(connection: Connection, project: string): AsyncGenerator<CardFragment[]> {
  const load = async (): Promise<{ after: string; cards: Map<string, CardFragment> }> => {
    const { _changeCursor, Task } = await connection.send(BoardDocument, { project });
    return { after: _changeCursor, cards: new Map(Task.nodes.map((card) => [card._id, card])) };
  };
  let { after, cards } = await load();
  yield [...cards.values()];

  for await (const { TaskChanges: change } of connection.follow(BoardChangesDocument, { project, after })) {
    if (change.type === "BULK") ({ cards } = await load());
    else if (change.matches && change.after) cards.set(change.after._id, change.after);
    else if (change.before) cards.delete(change.before._id);
    yield [...cards.values()];
  }
}
