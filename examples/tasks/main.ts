import { randomUUID } from "node:crypto";
import { type Connection, connect } from "./connection.js";
import { BoardDocument, type CardFragment, EditDocument, JoinDocument, MeDocument, PlanDocument } from "./generated.js";
import { liveBoard } from "./live-board.js";

async function signIn(user: string, name: string, team: string): Promise<Connection> {
  const connection = await connect(user, team);
  const { me } = await connection.send(MeDocument, {});
  if (!me) await connection.send(JoinDocument, { user: { _id: user, name } });
  return connection;
}

function show(cards: readonly CardFragment[]): string {
  const lines = cards.map(
    ({ title, status, blockers, assignedTo }) =>
      `${title} (${status}, ${assignedTo?.name ?? "nobody"}, waits for ${blockers})`,
  );
  return lines.join("; ") || "nothing";
}

const [ann, bob] = [await signIn("ann", "Ann", "red"), await signIn("bob", "Bob", "blue")];
const [project, test] = [randomUUID(), randomUUID()];

// One mutation makes a project, its two tasks, and the edges between them.
await ann.send(PlanDocument, {
  project: {
    _id: project,
    name: "Launch",
    tasks: {
      create: [
        { _id: test, title: "Test" },
        { title: "Ship", assignedTo: { connect: "ann" }, dependsOn: { connect: [test] } },
      ],
    },
  },
});

// Bob is of another team, so the ids are of no use to him.
console.log(`Bob sees: ${show((await bob.send(BoardDocument, { project })).Task.nodes)}`);
const { updateTask } = await bob.send(EditDocument, { id: test, set: { title: "Mine" } });
console.log(`Bob changes: ${updateTask?._id ?? "nothing"}`);

let isFirst = true;
for await (const cards of liveBoard(ann, project)) {
  if (isFirst) {
    console.log(`Ann sees: ${show(cards)}`);
    await ann.send(EditDocument, { id: test, set: { status: "DONE", assignedTo: { connect: "ann" } } });
    isFirst = false;
  }
  const done = cards.filter(({ status }) => status === "DONE");
  if (done.length === 0) continue;
  console.log(`Ann sees done: ${show(done)}`);
  break;
}
await Promise.all([ann.close(), bob.close()]);
