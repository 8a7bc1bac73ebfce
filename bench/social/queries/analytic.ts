import type { Queries } from "./query.js";

/** Questions about the whole network, after LDBC's Business Intelligence workload. */
export const ANALYTIC: Queries = {
  "messages by year and length": {
    gql: `MATCH (m:Message) LET y = year(m.created), band = CASE WHEN m.size < 40 THEN 0 WHEN m.size < 80 THEN 1 ELSE 2 END
          RETURN y, m.kind AS kind, band, count(*), sum(m.size) GROUP BY y, kind, band ORDER BY y, kind, band`,
    cypher: `MATCH (m:Message) WITH m, date_part('year', m.created) AS y, CASE WHEN m.size < 40 THEN 0 WHEN m.size < 80 THEN 1 ELSE 2 END AS band
          RETURN y, m.kind AS kind, band, count(*), sum(m.size) ORDER BY y, kind, band`,
  },
  "most liked authors": {
    gql: `MATCH (fan:Person)-[:likes]->(:Message)-[:hasCreator]->(p:Person) WHERE fan <> p
          RETURN p._id AS id, count(*) AS likes, count(DISTINCT fan) GROUP BY id ORDER BY likes DESC, id LIMIT 20`,
    cypher: `MATCH (fan:Person)-[:likes]->(:Message)-[:hasCreator]->(p:Person) WHERE fan.id <> p.id
          RETURN p.id AS id, count(*) AS likes, count(DISTINCT fan.id) ORDER BY likes DESC, id LIMIT 20`,
  },
  "authors of the busiest threads": {
    gql: `MATCH (p:Person)<-[:hasCreator]-(post:Message {kind: 'post'})<-[:replyOf]-{1,20}(reply:Message)
          RETURN p._id AS id, count(*) AS replies GROUP BY id ORDER BY replies DESC, id LIMIT 20`,
    cypher: `MATCH (p:Person)<-[:hasCreator]-(post:Message {kind: 'post'})<-[:replyOf*1..20]-(reply:Message)
          RETURN p.id AS id, count(*) AS replies ORDER BY replies DESC, id LIMIT 20`,
  },
  "top tags of a country": {
    gql: `MATCH (:Country {name: 'Country 0'})<-[:partOf]-(:City)<-[:livesIn]-(p:Person)<-[:hasCreator]-(m:Message)-[:hasTag]->(t:Tag)
          WHERE lower(p.browser) = 'firefox'
          RETURN t.name AS tag, p.gender AS gender, count(*) AS uses GROUP BY tag, gender ORDER BY uses DESC, tag, gender LIMIT 20`,
    cypher: `MATCH (:Country {name: 'Country 0'})<-[:partOf]-(:City)<-[:livesIn]-(p:Person)<-[:hasCreator]-(m:Message)-[:hasTag]->(t:Tag)
          WHERE lower(p.browser) = 'firefox'
          RETURN t.name AS tag, p.gender AS gender, count(*) AS uses ORDER BY uses DESC, tag, gender LIMIT 20`,
  },
  "long replies by language": {
    gql: `MATCH (c:Message)-[:replyOf]->(m:Message {kind: 'post'}) WHERE c.size * 1.5 > m.size
          RETURN m.lang AS lang, count(*), max(c.created) GROUP BY lang ORDER BY lang`,
    cypher: `MATCH (c:Message)-[:replyOf]->(m:Message {kind: 'post'}) WHERE c.size * 1.5 > m.size
          RETURN m.lang AS lang, count(*), max(c.created) ORDER BY lang`,
  },
};
