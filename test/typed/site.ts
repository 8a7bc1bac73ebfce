import { type GatewayOptions, serve } from "hopgate";
import type { StorageAdapter } from "hopgate/adapter";
import { expect } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { Database, type DatabaseOptions } from "../../src/database/engine/database.js";
import { post } from "../gateway/client.js";

export const LIBRARY = `
CREATE GRAPH library {
  NODE author ({name STRING, born INT32}),
  NODE book ({title STRING, year INT32, rating DOUBLE, tags LIST<STRING>}),
  EDGE wrote ()-[{share INT32}]->(),
  EDGE cites ()-[{pages INT32}]->()
};
USE library;
INSERT
  (ada:author {_id: 'ada', name: 'Ada', born: 1950}), (bo:author {_id: 'bo', name: 'Bo', born: 1962}),
  (cy:author {_id: 'cy', name: 'Cy'}),
  (tides:book {_id: 'tides', title: 'On Tides', year: 1990, rating: 4.5, tags: ['sea', 'moon']}),
  (reefs:book {_id: 'reefs', title: 'Cold Reefs', year: 2001, rating: 3.5, tags: ['sea']}),
  (dunes:book {_id: 'dunes', title: 'Dunes and Tides', year: 2001}),
  (maps:book {_id: 'maps', title: 'Old Maps', year: 2015, rating: 4.0, tags: []}),
  (ada)-[:wrote {share: 100}]->(tides), (ada)-[:wrote {share: 40}]->(reefs), (bo)-[:wrote {share: 60}]->(reefs),
  (bo)-[:wrote]->(dunes),
  (maps)-[:cites {pages: 1}]->(dunes), (dunes)-[:cites {pages: 2}]->(reefs), (reefs)-[:cites {pages: 3}]->(tides),
  (maps)-[:cites {pages: 9}]->(tides)`;

export type Site = Awaited<ReturnType<typeof openSite>>;

/** A running gateway, and ways to call the typed schema of one of its graphs. Any fault fails the test at its close. */
export async function openSite(
  graph: string,
  setup: string,
  adapter: StorageAdapter = openMemory(),
  options: DatabaseOptions & GatewayOptions = {},
) {
  const database = await Database.open(adapter, options);
  if (setup) await database.execute({ text: setup, language: "GQL" });
  const faults: unknown[] = [];
  const gateway = await serve(database, { ...options, port: 0, onFault: (fault) => faults.push(fault) });
  const url = `${gateway.url}/${graph}`;
  const send = (query: string, variables?: object, to = graph) => post(`${gateway.url}/${to}`, { query, variables });
  return {
    database,
    gateway,
    url,
    send,
    execute: (text: string, params?: Record<string, unknown>) => database.execute({ text, graph, params }),
    async data(query: string, variables?: object) {
      const { data, errors } = await send(query, variables);
      expect(errors, String((faults[0] as Error)?.stack)).toBeUndefined();
      return data;
    },
    /** The code and the message of the one error. */
    async error(query: string, variables?: object) {
      const { errors } = await send(query, variables);
      expect(errors).toHaveLength(1);
      return `${errors[0].extensions.code}: ${errors[0].message}`;
    },
    async close() {
      await gateway.close();
      await database.close();
      expect(faults).toEqual([]);
    },
  };
}

export const idsOf = (nodes: { _id: string }[]) => nodes.map(({ _id }) => _id);

/** Counts an adapter's open transactions from now on. `beforeCommit` runs before each that may write commits. */
export function watchTransactions(adapter: StorageAdapter, beforeCommit?: () => Promise<unknown>) {
  const counts = { open: 0 };
  const begin = adapter.begin.bind(adapter);
  adapter.begin = async (options, signal) => {
    const transaction = await begin(options, signal);
    const [commit, rollback] = [transaction.commit.bind(transaction), transaction.rollback.bind(transaction)];
    let isOpen = true;
    const end = () => {
      if (isOpen) counts.open--;
      isOpen = false;
    };
    counts.open++;
    transaction.rollback = () => rollback().finally(end);
    transaction.commit = async () => {
      if (options.access !== "read") await beforeCommit?.();
      return commit().finally(end);
    };
    return transaction;
  };
  return counts;
}

/** The values of the one field of the first events. */
export async function take(results: AsyncIterable<{ data?: object | null; errors?: unknown }>, count: number) {
  const events = [];
  for await (const { data, errors } of results) {
    expect(errors).toBeUndefined();
    if (events.push(Object.values(data ?? {})[0]) === count) break;
  }
  return events;
}
