export const WORK = `
CREATE GRAPH work {
  NODE User ({name STRING NOT NULL}),
  NODE Task ({title STRING NOT NULL, team STRING, points INT32}),
  NODE Note ({text STRING}),
  EDGE assignedTo (Task)-[]->(User),
  EDGE dependsOn (Task)-[{lag INT32}]->(Task),
  EDGE about (Note)-[]->(Task),
  EDGE about (Note)-[]->(User)
};
USE work;
ALTER EDGE assignedTo ADD CONSTRAINT UNIQUE ON _from;
CREATE FIELD blockers ON NODE Task RETURNS INT64 AS 'MATCH (this)-[:dependsOn]->+(t) RETURN count(DISTINCT t)';
CREATE FIELD upstream ON NODE Task RETURNS LIST<Task>
  AS 'MATCH (this)-[:dependsOn]->+(t) RETURN DISTINCT t ORDER BY t.title DESC';
CREATE FIELD biggest ON NODE User RETURNS Task AS 'MATCH (this)<-[:assignedTo]-(t) RETURN t ORDER BY t.points DESC';
CREATE FIELD titles ON NODE User RETURNS LIST<STRING> AS 'MATCH (this)<-[:assignedTo]-(t) RETURN t.title ORDER BY t.title';
CREATE FIELD weeks ON EDGE dependsOn RETURNS DOUBLE AS 'RETURN this.lag / 7';
INSERT
  (ann:User {_id: 'ann', name: 'Ann'}), (bob:User {_id: 'bob', name: 'Bob'}), (:User {_id: 'cy', name: 'Cy'}),
  (a:Task {_id: 'a', title: 'Plan', team: 'red', points: 1}), (b:Task {_id: 'b', title: 'Build', team: 'red', points: 5}),
  (c:Task {_id: 'c', title: 'Ship', team: 'blue', points: 2}), (d:Task {_id: 'd', title: 'Rest'}),
  (n:Note {_id: 'n', text: 'Soon'}), (n)-[:about]->(a), (n)-[:about]->(ann),
  (a)-[:assignedTo]->(bob), (b)-[:assignedTo]->(ann), (c)-[:assignedTo]->(ann),
  (b)-[:dependsOn {lag: 7}]->(a), (c)-[:dependsOn {lag: 14}]->(b), (c)-[:dependsOn {lag: 21}]->(a)`;
