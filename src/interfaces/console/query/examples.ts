import type { Language } from "../api/statements.js";
import type { Mode } from "../state/submission.js";

export const DEMO_GRAPH = "demo";

export interface Example {
  readonly title: string;
  readonly language: Language;
  readonly text: string;
  readonly params?: string;
  readonly mode?: Mode;
}

export interface Topic {
  readonly title: string;
  readonly examples: readonly Example[];
}

const EXPLORE: readonly Example[] = [
  { title: "The whole archipelago", language: "GQL", text: "MATCH p = ()-[:Ferry|LocatedOn|CallsAt]->()\nRETURN p" },
  {
    title: "Ferries from Alder Quay",
    language: "GQL",
    text: "MATCH (a:Port {name: 'Alder Quay'})-[f:Ferry]->(b:Port)\nRETURN a, f, b",
  },
  {
    title: "Where the vessels call",
    language: "UQL",
    text: "n({@Vessel}).re({@CallsAt}).n({@Port}) as calls\nreturn calls{*}",
  },
  {
    title: "People on each island",
    language: "GQL",
    text: `MATCH (p:Port)-[:LocatedOn]->(i:Island)
RETURN i.name AS island, count(p) AS ports, sum(p.population) AS people
GROUP BY island ORDER BY people DESC`,
  },
  {
    title: "Large ports, by parameter",
    language: "UQL",
    text: "find().nodes({@Port.population > $least}) as p\nreturn p.name, p.population, p.founded order by p.population desc",
    params: '{ "least": 5000 }',
  },
];

const PATHS: readonly Example[] = [
  {
    title: "Fewest crossings",
    language: "GQL",
    text: "MATCH p = ALL SHORTEST (:Port {name: 'Larkhythe'})-[:Ferry]->+(:Port {name: 'Holm End'})\nRETURN p",
  },
  {
    title: "Quickest journey",
    language: "UQL",
    text: `ab().src({name == "Saltings"}).dest({name == "Gull Rock"})
  .depth(10).direction(right).shortest(@Ferry.minutes) as journey
return journey{*}`,
  },
  {
    title: "Cheapest round trips",
    language: "GQL",
    text: `MATCH p = SIMPLE (home:Port {name: 'Dunmere'})-[legs:Ferry]->{3,6}(home)
RETURN reduce(total = 0, leg IN legs | total + leg.fare) AS fare,
       [port IN pnodes(p) | port.name] AS route
ORDER BY fare LIMIT 10`,
  },
];

const ALGORITHMS: readonly Example[] = [
  {
    title: "Busiest ports by PageRank",
    language: "GQL",
    text: `CALL algo.page_rank.run({}) YIELD r
MATCH (p:Port WHERE p._uuid = r._uuid)
RETURN p.name AS port, round(r.rank, 3) AS rank ORDER BY rank DESC`,
  },
  {
    title: "Bottlenecks by betweenness",
    language: "UQL",
    text: `algo(betweenness_centrality).params({order: "desc", limit: 5}) as r
find().nodes({_uuid == r._uuid}) as n
return n.name as name, r.betweenness_centrality as score order by score desc`,
  },
  {
    title: "A job that writes a file",
    language: "UQL",
    text: 'algo(degree).params({return_id_uuid: "id"}).write({file: {filename: "degrees.csv"}})',
  },
];

const ENGINE: readonly Example[] = [
  {
    title: "Profile a query",
    language: "GQL",
    mode: "profile",
    text: `MATCH (v:Vessel)-[:CallsAt]->(:Port)-[f:Ferry]->(p:Port) WHERE f.minutes < 60
RETURN v.name, count(DISTINCT p) AS onward GROUP BY v.name ORDER BY onward DESC`,
  },
  {
    title: "Stream every long voyage",
    language: "GQL",
    mode: "stream",
    text: `MATCH (a:Port)-[legs:Ferry]->{8,12}(b:Port)
RETURN a.name AS origin, b.name AS destination, size(legs) AS crossings,
       reduce(total = 0, leg IN legs | total + leg.minutes) AS minutes`,
  },
];

export const DEMO_TOPICS: readonly Topic[] = [
  { title: "Explore", examples: EXPLORE },
  { title: "Paths", examples: PATHS },
  { title: "Algorithms", examples: ALGORITHMS },
  { title: "Plans and streams", examples: ENGINE },
];
