import type { Queries } from "./query.js";

/** Other shapes that applications ask: unions, subqueries, lists, text, means, edges' properties, nodes and pages. */
export const APPLICATION: Queries = {
  "friends and fans": {
    gql: `MATCH (:Person {_id: $person})-[:knows]-(p:Person) RETURN p._id AS id, p.lastName AS name
          UNION MATCH (:Person {_id: $person})<-[:hasCreator]-(:Message)<-[:likes]-(p:Person) RETURN p._id AS id, p.lastName AS name`,
    cypher: `MATCH (:Person {id: $person})-[:knows]-(p:Person) RETURN p.id AS id, p.lastName AS name
          UNION MATCH (:Person {id: $person})<-[:hasCreator]-(:Message)<-[:likes]-(p:Person) RETURN p.id AS id, p.lastName AS name`,
    isUnordered: true,
  },
  "each friend's last post": {
    gql: `MATCH (:Person {_id: $person})-[:knows]-(f:Person)
          CALL (f) { MATCH (f)<-[:hasCreator]-(m:Message {kind: 'post'}) RETURN m.created AS at ORDER BY at DESC LIMIT 1 }
          RETURN f._id AS id, at ORDER BY at DESC, id`,
    cypher: `MATCH (:Person {id: $person})-[:knows]-(f:Person)<-[:hasCreator]-(m:Message {kind: 'post'})
          RETURN f.id AS id, max(m.created) AS at ORDER BY at DESC, id`,
  },
  "employers in the circle": {
    gql: `MATCH (a:Person {_id: $person})-[:knows]-{1,2}(f:Person) WHERE a <> f RETURN DISTINCT f
          NEXT MATCH (f)-[:workAt]->(o:Company)
          RETURN f._id AS id, collect_list(o.name) AS employers, count(*) AS jobs GROUP BY id ORDER BY jobs DESC, id LIMIT 25`,
    cypher: `MATCH (a:Person {id: $person})-[:knows*1..2]-(f:Person) WHERE a.id <> f.id WITH DISTINCT f
          MATCH (f)-[:workAt]->(o:Company)
          RETURN f.id AS id, collect(o.name) AS employers, count(*) AS jobs ORDER BY jobs DESC, id LIMIT 25`,
  },
  "openings of messages with a phrase": {
    gql: `MATCH (m:Message) WHERE m.content CONTAINS 'winter market' AND NOT m.content STARTS WITH 'about'
          RETURN upper(left(m.content, 4)) AS opening, count(*) AS messages, max(char_length(m.content))
          GROUP BY opening ORDER BY messages DESC, opening`,
    cypher: `MATCH (m:Message) WHERE m.content CONTAINS 'winter market' AND NOT m.content STARTS WITH 'about'
          RETURN upper(left(m.content, 4)) AS opening, count(*) AS messages, max(size(m.content))
          ORDER BY messages DESC, opening`,
  },
  "mean length by country and browser": {
    gql: `MATCH (n:Country)<-[:sentFrom]-(m:Message)-[:hasCreator]->(p:Person)
          RETURN n.name AS country, p.browser AS browser, avg(m.size), count(*) AS messages
          GROUP BY country, browser HAVING messages >= 100 ORDER BY country, browser`,
    cypher: `MATCH (n:Country)<-[:sentFrom]-(m:Message)-[:hasCreator]->(p:Person)
          WITH n.name AS country, p.browser AS browser, avg(m.size) AS mean, count(*) AS messages WHERE messages >= 100
          RETURN country, browser, mean, messages ORDER BY country, browser`,
  },
  "likes from before a friendship": {
    gql: `MATCH (fan:Person)-[l:likes]->(:Message)-[:hasCreator]->(:Person)-[k:knows]->(fan) WHERE l.created < k.created
          RETURN year(l.created) AS y, month(l.created) AS mo, count(*) GROUP BY y, mo ORDER BY y, mo`,
    cypher: `MATCH (fan:Person)-[l:likes]->(:Message)-[:hasCreator]->(:Person)-[k:knows]->(fan) WHERE l.created < k.created
          RETURN date_part('year', l.created) AS y, date_part('month', l.created) AS mo, count(*) ORDER BY y, mo`,
  },
  "classes of the tags that friends like": {
    gql: `MATCH (:Person {_id: $person})-[:knows]-(:Person)-[:likes]->(:Message)-[:hasTag]->(:Tag)-[:hasType]->(k:TagClass)
          RETURN DISTINCT k.name AS name ORDER BY name`,
    cypher: `MATCH (:Person {id: $person})-[:knows]-(:Person)-[:likes]->(:Message)-[:hasTag]->(:Tag)-[:hasType]->(k:TagClass)
          RETURN DISTINCT k.name AS name ORDER BY name`,
  },
  "friends' posts as whole nodes": {
    gql: `MATCH (:Person {_id: $person})-[:knows]-(f:Person)<-[:hasCreator]-(m:Message {lang: 'de'})
          RETURN f, m ORDER BY m.size DESC, m._id LIMIT 50`,
    cypher: `MATCH (:Person {id: $person})-[:knows]-(f:Person)<-[:hasCreator]-(m:Message {lang: 'de'})
          RETURN f, m ORDER BY m.size DESC, m.id LIMIT 50`,
  },
  "a later page of forums": {
    gql: `MATCH (f:Forum)-[:hasModerator]->(p:Person) WHERE p.gender = 'female'
          RETURN f._id AS id, f.title, f.created AS at, p.firstName || ' ' || p.lastName ORDER BY at DESC, id SKIP 200 LIMIT 25`,
    cypher: `MATCH (f:Forum)-[:hasModerator]->(p:Person) WHERE p.gender = 'female'
          RETURN f.id AS id, f.title, f.created AS at, concat(p.firstName, ' ', p.lastName) ORDER BY at DESC, id SKIP 200 LIMIT 25`,
  },
  "friends with their counters": {
    gql: `MATCH (:Person {_id: $person})-[:knows]-(f:Person)
          RETURN f._id AS id, COUNT { MATCH (f)<-[:hasCreator]-(:Message) } AS messages, COUNT { MATCH (f)-[:likes]->(:Message) },
          VALUE { MATCH (f)-[:livesIn]->(c:City) RETURN c.name } ORDER BY messages DESC, id LIMIT 20`,
    cypher: `MATCH (:Person {id: $person})-[:knows]-(f:Person)-[:livesIn]->(c:City)
          RETURN f.id AS id, COUNT { MATCH (f)<-[:hasCreator]-(:Message) } AS messages, COUNT { MATCH (f)-[:likes]->(:Message) } AS likes,
          c.name ORDER BY messages DESC, id LIMIT 20`,
  },
};
