import { quoteName } from "../../../query/language/quote-name.js";
import { DEFAULT_SCHEMA, type Schema, type Schemas } from "../api/schemas.js";
import type { Example, Topic } from "./examples.js";

const MAX_PER_KIND = 30;

const OVERVIEW: readonly Example[] = [
  { title: "A sample of the graph", language: "GQL", text: "MATCH p = ()->()\nRETURN p LIMIT 100" },
  { title: "Some nodes", language: "UQL", text: "find().nodes() as n\nreturn n{*} limit 50" },
  {
    title: "Nodes of each kind",
    language: "GQL",
    text: "MATCH (n)\nRETURN labels(n) AS kind, count(*) AS total GROUP BY kind ORDER BY total DESC",
  },
  { title: "All graphs", language: "GQL", text: "SHOW GRAPH" },
];

/** Examples for any graph, made from its schemas. */
export function starterTopics({ nodes, edges }: Schemas = { nodes: [], edges: [] }): readonly Topic[] {
  const topics = [
    { title: "Explore", examples: OVERVIEW },
    { title: "Nodes", examples: oneForEach(nodes, (label) => `MATCH (n:${label})\nRETURN n LIMIT 50`) },
    { title: "Edges", examples: oneForEach(edges, (label) => `MATCH p = ()-[:${label}]->()\nRETURN p LIMIT 50`) },
  ];
  return topics.filter(({ examples }) => examples.length > 0);
}

function oneForEach(schemas: readonly Schema[], write: (label: string) => string): Example[] {
  return schemas
    .filter(({ name, properties }) => name !== DEFAULT_SCHEMA || properties.length > 0)
    .slice(0, MAX_PER_KIND)
    .map(({ name }) => ({ title: name, language: "GQL", text: write(quoteName(name)) }));
}
