import { describe, expect, onTestFinished, test } from "vitest";
import { TRANSPORTS } from "../gateway/client.js";
import { STORES } from "../support/stores.js";
import { openSite, take } from "./site.js";
import { WORK } from "./work.js";

describe.each(STORES.slice(0, 2))("on $name", (store) => {
  async function openWork() {
    const site = await openSite("work", WORK, await store.open());
    onTestFinished(() => site.close());
    const { _changeCursor: after } = await site.data("{ _changeCursor }");
    function follow() {
      const query = `subscription ($after: String) { TaskChanges(after: $after, where: {assignedTo: {name: {eq: "Ann"}}}) {
        type reason matches before { title } after { title } } }`;
      const results = TRANSPORTS[0].connect(site.url).iterate({ query, variables: { after } });
      return async (count = 1) => {
        const events = await take({ [Symbol.asyncIterator]: () => ({ next: () => results.next() }) }, count);
        return events.map(
          (event) => `${event.type} ${event.reason ?? (event.after ?? event.before).title} ${event.matches}`,
        );
      };
    }
    const insert = (title: string, user: string) =>
      site.data(`mutation { insertTask(input: {title: "${title}", assignedTo: {connect: "${user}"}}) { _id } }`);
    return { site, follow, insert };
  }

  test("a subscriber hears of what enters and leaves its filter by its neighbours", async () => {
    const { site, follow, insert } = await openWork();
    await insert("Other", "bob");
    await insert("Mine", "ann");
    const next = follow();
    expect(await next()).toEqual(["INSERTED Mine true"]);
    await site.execute("MATCH (t {_id: 'd'}), (u {_id: 'ann'}) INSERT (t)-[:assignedTo]->(u)");
    expect(await next()).toEqual(["UPDATED Rest true"]);
    await site.data('mutation { updateTask(_id: "b", set: {assignedTo: {connect: "bob"}}) { _id } }');
    expect(await next()).toEqual(["UPDATED Build false"]);
    await site.execute("MATCH (t {_id: 'a'}) DETACH DELETE t; MATCH (t {_id: 'c'}) DETACH DELETE t");
    expect(await next()).toEqual(["DELETED Ship false"]);
    await site.execute("MATCH (u {_id: 'ann'}) SET u.name = 'Anne'");
    expect((await next(2)).sort()).toEqual(["UPDATED Mine false", "UPDATED Rest false"]);
  });

  test("one that resumes is told if elements may have moved meanwhile", async () => {
    const { site, follow } = await openWork();
    await site.execute("MATCH (t {_id: 'c'}) DETACH DELETE t; MATCH ({_id: 'b'})-[e:assignedTo]->() DELETE e");
    expect(await follow()(2)).toEqual(["DELETED Ship false", "BULK NEIGHBOURS false"]);
  });
});
