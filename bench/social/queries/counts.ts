import type { Queries } from "./query.js";

/** Counts of large patterns, after LSQB. */
export const COUNTS: Queries = {
  "chain of seven edges": {
    gql: `MATCH (:Country)<-[:partOf]-(:City)<-[:livesIn]-(:Person)<-[:hasMember]-(:Forum)-[:containerOf]->(:Message)
          <-[:replyOf]-(:Message)-[:hasTag]->(:Tag)-[:hasType]->(:TagClass) RETURN count(*)`,
  },
  "replies between friends": {
    gql: `MATCH (a:Person)-[:knows]-(b:Person), (a)<-[:hasCreator]-(:Message)-[:replyOf]->(:Message {kind: 'post'})-[:hasCreator]->(b)
          RETURN count(*)`,
  },
  "triangles within a country": {
    gql: `MATCH (a:Person)-[:livesIn]->(:City)-[:partOf]->(n:Country)
          MATCH (b:Person)-[:livesIn]->(:City)-[:partOf]->(n) MATCH (c:Person)-[:livesIn]->(:City)-[:partOf]->(n)
          MATCH (a)-[:knows]-(b)-[:knows]-(c)-[:knows]-(a) RETURN count(*)`,
  },
  "star with optional arms": {
    gql: `MATCH (:Tag)<-[:hasTag]-(m:Message)-[:hasCreator]->(:Person)
          OPTIONAL MATCH (m)<-[:likes]-(:Person) OPTIONAL MATCH (m)<-[:replyOf]-(:Message) RETURN count(*)`,
  },
  "interests of strangers two hops away": {
    gql: `MATCH (a:Person)-[:knows]-(:Person)-[:knows]-(c:Person)-[:hasInterest]->(:Tag)
          WHERE a <> c AND NOT EXISTS { MATCH (a)-[:knows]-(c) } RETURN count(*)`,
    cypher: `MATCH (a:Person)-[:knows]-(:Person)-[:knows]-(c:Person)-[:hasInterest]->(:Tag)
          WHERE id(a) <> id(c) AND NOT EXISTS { MATCH (a)-[:knows]-(c) } RETURN count(*)`,
  },
};
