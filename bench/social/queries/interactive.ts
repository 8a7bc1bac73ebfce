import type { Queries } from "./query.js";

/** Questions about one person, after LDBC's Interactive workload. */
export const INTERACTIVE: Queries = {
  "latest messages of friends": {
    gql: `MATCH (:Person {_id: $person})-[:knows]-(f:Person)<-[:hasCreator]-(m:Message)
          WHERE m.created < LOCAL DATETIME '2012-06-01T00:00:00'
          RETURN f._id, f.firstName, m._id AS id, m.content, m.created AS at ORDER BY at DESC, id LIMIT 20`,
    cypher: `MATCH (:Person {id: $person})-[:knows]-(f:Person)<-[:hasCreator]-(m:Message)
          WHERE m.created < timestamp('2012-06-01')
          RETURN f.id, f.firstName, m.id AS id, m.content, m.created AS at ORDER BY at DESC, id LIMIT 20`,
  },
  "namesakes within three hops": {
    gql: `MATCH p = ANY SHORTEST (a:Person {_id: $person})-[:knows]-{1,3}(f:Person {firstName: 'First3'}) WHERE a <> f
          MATCH (f)-[:livesIn]->(c:City)
          RETURN f._id AS id, f.lastName AS name, path_length(p) AS hops, c.name ORDER BY hops, name, id LIMIT 20`,
    cypher: `MATCH (a:Person {id: $person})-[e:knows* SHORTEST 1..3]-(f:Person {firstName: 'First3'}) WHERE a.id <> f.id
          MATCH (f)-[:livesIn]->(c:City)
          RETURN f.id AS id, f.lastName AS name, length(e) AS hops, c.name ORDER BY hops, name, id LIMIT 20`,
  },
  "forums that the circle joined lately": {
    gql: `MATCH (a:Person {_id: $person})-[:knows]-{1,2}(f:Person) WHERE a <> f RETURN DISTINCT f
          NEXT MATCH (f)<-[j:hasMember]-(forum:Forum) WHERE j.joined > LOCAL DATETIME '2012-11-01T00:00:00'
          OPTIONAL MATCH (f)<-[:hasCreator]-(post:Message)<-[:containerOf]-(forum)
          RETURN forum._id AS id, count(post) AS posts GROUP BY id ORDER BY posts DESC, id LIMIT 20`,
    cypher: `MATCH (a:Person {id: $person})-[:knows*1..2]-(f:Person) WHERE a.id <> f.id WITH DISTINCT f
          MATCH (f)<-[j:hasMember]-(forum:Forum) WHERE j.joined > timestamp('2012-11-01')
          OPTIONAL MATCH (f)<-[:hasCreator]-(post:Message)<-[:containerOf]-(forum)
          RETURN forum.id AS id, count(post.id) AS posts ORDER BY posts DESC, id LIMIT 20`,
  },
  "tags used with a tag in the circle": {
    gql: `MATCH (a:Person {_id: $person})-[:knows]-{1,2}(f:Person) WHERE a <> f RETURN DISTINCT f
          NEXT MATCH (f)<-[:hasCreator]-(m:Message {kind: 'post'})-[:hasTag]->(:Tag {name: 'Tag 2'}), (m)-[:hasTag]->(t:Tag)
          WHERE t.name <> 'Tag 2' RETURN t.name AS name, count(*) AS posts GROUP BY name ORDER BY posts DESC, name LIMIT 10`,
    cypher: `MATCH (a:Person {id: $person})-[:knows*1..2]-(f:Person) WHERE a.id <> f.id WITH DISTINCT f
          MATCH (f)<-[:hasCreator]-(m:Message {kind: 'post'})-[:hasTag]->(:Tag {name: 'Tag 2'}), (m)-[:hasTag]->(t:Tag)
          WHERE t.name <> 'Tag 2' RETURN t.name AS name, count(*) AS posts ORDER BY posts DESC, name LIMIT 10`,
  },
  "latest replies": {
    gql: `MATCH (:Person {_id: $person})<-[:hasCreator]-(:Message)<-[:replyOf]-(c:Message)-[:hasCreator]->(p:Person)
          RETURN p._id, p.lastName, c.created AS at, c._id AS id, c.content ORDER BY at DESC, id LIMIT 20`,
    cypher: `MATCH (:Person {id: $person})<-[:hasCreator]-(:Message)<-[:replyOf]-(c:Message)-[:hasCreator]->(p:Person)
          RETURN p.id, p.lastName, c.created AS at, c.id AS id, c.content ORDER BY at DESC, id LIMIT 20`,
  },
  "friends to recommend": {
    gql: `MATCH (a:Person {_id: $person})-[:knows]-{2}(f:Person)
          WHERE a <> f AND month(f.birthday) = 5 AND NOT EXISTS { MATCH (a)-[:knows]-(f) } RETURN DISTINCT a, f
          NEXT MATCH (f)<-[:hasCreator]-(m:Message {kind: 'post'})
          RETURN f._id AS id, sum(CASE WHEN EXISTS { MATCH (m)-[:hasTag]->(:Tag)<-[:hasInterest]-(a) } THEN 1 ELSE -1 END) AS score
          GROUP BY id ORDER BY score DESC, id LIMIT 10`,
    cypher: `MATCH (a:Person {id: $person})-[:knows*2..2]-(f:Person)
          WHERE a.id <> f.id AND date_part('month', f.birthday) = 5 AND NOT EXISTS { MATCH (a)-[:knows]-(f) } WITH DISTINCT a, f
          MATCH (f)<-[:hasCreator]-(m:Message {kind: 'post'})
          WITH f, CASE WHEN EXISTS { MATCH (m)-[:hasTag]->(:Tag)<-[:hasInterest]-(a) } THEN 1 ELSE -1 END AS point
          RETURN f.id AS id, sum(point) AS score ORDER BY score DESC, id LIMIT 10`,
  },
};
