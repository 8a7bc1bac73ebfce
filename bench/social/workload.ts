/** The queries on the social network, the people for whom they are asked, and the writes between them. */
import { ANALYTIC } from "./queries/analytic.js";
import { APPLICATION } from "./queries/application.js";
import { COUNTS } from "./queries/counts.js";
import { INTERACTIVE } from "./queries/interactive.js";
import type { Queries, Query } from "./queries/query.js";

export interface Network {
  readonly name: string;
  readonly people: number;
  readonly isOpen: boolean;
}

export interface Question extends Query {
  readonly name: string;
  readonly group: string;
}

export interface Parameters {
  readonly person?: string;
}

function questionsOf(group: string, queries: Queries): Question[] {
  return Object.entries(queries).map(([name, query]) => ({ ...query, name, group }));
}

/** The 16 by which loading and memory are measured. */
export const CORE_QUESTIONS: readonly Question[] = [
  ...questionsOf("interactive", INTERACTIVE),
  ...questionsOf("analytic", ANALYTIC),
  ...questionsOf("counts", COUNTS),
];

export const QUESTIONS: readonly Question[] = [...CORE_QUESTIONS, ...questionsOf("application", APPLICATION)];

export function network(people: number, isOpen = false): Network {
  return { name: `network_${people}${isOpen ? "_open" : ""}`, people, isOpen };
}

/** Places among the people, who have the fewer friends the later they come. */
const PLACES = [0.4, 0.01, 0.1, 0.65, 0.9];

export function parametersOf({ gql }: Query, { people }: Network): Parameters[] {
  return gql.includes("$person") ? PLACES.map((place) => ({ person: `p${Math.floor(place * people)}` })) : [{}];
}

/** Each changes what the queries read, and leaves their answers as they were. */
export const WRITES: readonly string[] = [
  "MATCH (a:Person {_id: 'p1'})-[e:knows]->(b) LIMIT 1 INSERT (a)-[:knows {created: e.created}]->(b) DELETE e",
  "MATCH (m:Message {_id: 'm1'})-[e:hasCreator]->(p) INSERT (m)-[:hasCreator]->(p) DELETE e",
  "MATCH (m:Message {_id: 'm2'}) SET m.size = m.size + 1 SET m.size = m.size - 1",
];
