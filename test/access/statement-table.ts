import type { GraphPrivilege, SystemPrivilege } from "../../src/database/access/privileges.js";
import type { Command } from "../../src/model/algebra/command.js";

export type Privilege = GraphPrivilege | SystemPrivilege;

/** A statement, and all the privileges that it needs. It runs on the graph `site`, as `FIXTURE` leaves it. */
export type Entry = readonly [text: string, ...needs: Privilege[]];

export const FIXTURE = `
  CREATE GRAPH site { NODE town ({name STRING, motto STRING, size INT32 UNIQUE, spot LIST<DOUBLE>}), NODE spare (), EDGE road ()-[]->() };
  CREATE GRAPH loose ANY; CREATE GRAPH TYPE shape { NODE thing () }; CREATE USER guest; CREATE ROLE empty;
  USE loose; CREATE NODE LABEL Old; USE site;
  INSERT (:town {_id: "A", name: "Ash"})-[:road]->(:town {_id: "B"});
  CREATE INDEX by_name ON NODE town (name); CREATE FULLTEXT words ON NODE town (name);
  CREATE VECTOR INDEX near ON NODE town (spot) OPTIONS {dimensions: 1};
  CREATE PROJECTION flat; CREATE HDC GRAPH dense ON here;
  CREATE SCHEDULED JOB daily SCHEDULE EVERY 1 DAY AS "RETURN 1";
  CREATE PROCEDURE towns() AS "MATCH (t:town) RETURN t";
  CREATE TRIGGER idle ON NODE spare BEFORE INSERT CALL "$n CALL { FILTER true }"`;

/** These are admitted and then fail, since the fixture has nothing for them to work on. */
export const FAILING: Readonly<Record<string, string>> = {
  "ALTER EDGE road DROP ENDS (town)-[]->(town)": "UNKNOWN_NAME",
  "STOP JOB 1": "INVALID_VALUE",
  "SHOW BACKUP": "UNSUPPORTED",
};

export const QUERIES: readonly Entry[] = [
  ["RETURN 1"],
  ["MATCH (n) RETURN n", "READ"],
  ["EXPLAIN MATCH (n) SET n.size = 1", "READ", "UPDATE"],
  ["PROFILE MATCH (n) RETURN count(*)", "READ"],
  ["RETURN EXISTS { MATCH (n) }", "READ"],
  ["USE site MATCH (n) RETURN n", "READ"],
  ["EXEC{ MATCH (n) RETURN n } ON flat", "READ"],
  ['khop().src({_id == "A"}).depth(1) as n return n', "READ"],
  ['spread().src({_id == "A"}).depth(1) as p return p', "READ"],
  ["INSERT (n:town) RETURN n", "INSERT"],
  ['MATCH (a {_id: "A"}) INSERT (a)-[:road]->(a)', "INSERT"],
  ['upsert().into(@town).nodes({_id: "A"})', "UPSERT"],
  ['upsert().into(@town).nodes({_id: "A"}) as n return n{*}', "UPSERT", "READ"],
  ['insert().overwrite().into(@town).nodes({_id: "A"})', "UPSERT"],
  ['update().nodes({_id == "A"}).set({size: 1})', "UPDATE"],
  ['MATCH (n {name: "Ash"}) SET n.size = 1', "UPDATE", "READ"],
  ["MATCH ()-[e]->() DELETE e", "DELETE"],
  ["START TRANSACTION; MATCH ()-[e]->() DELETE e; INSERT (:town); COMMIT", "DELETE", "INSERT"],
  ["TRY INSERT (:town)", "INSERT"],
  ["CALL algo.degree.run({}) YIELD r RETURN r", "ALGO"],
  ["algo(degree).params({}).stream() as r return r", "ALGO"],
  ["CALL towns() YIELD t RETURN t", "CALL_PROCEDURE", "READ"],
  ['CALL vector.queryNodes("near", 1, [1]) YIELD score RETURN score', "READ"],
];

export const COMMANDS: Readonly<Record<Command["kind"], readonly Entry[]>> = {
  showGraphs: [["SHOW GRAPH", "SHOW_GRAPH"]],
  createGraph: [
    ["CREATE GRAPH fresh", "CREATE_GRAPH"],
    ["CREATE GRAPH fresh LIKE site", "CREATE_GRAPH", "SHOW_SCHEMA"],
    ["CREATE GRAPH fresh LIKE site AS COPY OF site", "CREATE_GRAPH", "SHOW_SCHEMA", "READ"],
    ["CREATE OR REPLACE GRAPH loose ANY", "CREATE_GRAPH", "DROP_GRAPH"],
  ],
  alterGraph: [["ALTER GRAPH site RENAME TO moved", "ALTER_GRAPH"]],
  moveGraph: [["ALTER GRAPH site ON SHARDS [1, 2]", "ALTER_GRAPH"]],
  dropGraph: [["DROP GRAPH loose", "DROP_GRAPH"]],
  useGraph: [["USE loose"]],
  compactGraph: [["COMPACT GRAPH site", "COMPACT"]],
  truncate: [["TRUNCATE GRAPH site", "TRUNCATE"]],
  showGraphTypes: [["SHOW GRAPH TYPE", "SHOW_GRAPH"]],
  createGraphType: [["CREATE GRAPH TYPE other { NODE thing () }", "CREATE_GRAPH"]],
  dropGraphType: [["DROP GRAPH TYPE shape", "DROP_GRAPH"]],

  showCreateGraph: [["SHOW CREATE GRAPH site", "SHOW_SCHEMA", "SHOW_PROPERTY"]],
  showSchemas: [["SHOW NODE SCHEMA", "SHOW_SCHEMA"]],
  createSchemas: [["ALTER GRAPH site ADD NODE { port () }", "CREATE_SCHEMA"]],
  alterSchema: [["ALTER NODE spare RENAME TO extra", "ALTER_SCHEMA"]],
  addEnds: [["ALTER EDGE road ADD ENDS (town)-[]->(town)", "ALTER_SCHEMA"]],
  dropEnds: [["ALTER EDGE road DROP ENDS (town)-[]->(town)", "ALTER_SCHEMA"]],
  dropSchemas: [["ALTER GRAPH site DROP EDGE road", "DROP_SCHEMA"]],
  showProperties: [["SHOW NODE PROPERTY", "SHOW_PROPERTY"]],
  createProperties: [["ALTER NODE town ADD PROPERTY {age INT32}", "CREATE_PROPERTY"]],
  editProperty: [
    ["ALTER NODE town PROPERTY motto SET TYPE TEXT", "ALTER_PROPERTY"],
    ["ALTER NODE town PROPERTY motto SET ENUM ('a')", "ALTER_PROPERTY", "CREATE_CONSTRAINT", "DROP_CONSTRAINT", "READ"],
  ],
  alterProperty: [["ALTER NODE town PROPERTY name RENAME TO title", "ALTER_PROPERTY"]],
  dropProperties: [["ALTER NODE town DROP PROPERTY motto", "DROP_PROPERTY"]],
  loadProperty: [
    ["LTE().node_property(@town.name)", "LTE"],
    ["UFE().node_property(@town.name)", "UFE"],
  ],
  showLabels: [["SHOW NODE LABEL", "SHOW_SCHEMA"]],
  createLabel: [["USE loose; CREATE NODE LABEL Fresh", "CREATE_SCHEMA"]],
  dropLabel: [["USE loose; DROP NODE LABEL Old", "DROP_SCHEMA"]],

  showConstraints: [["SHOW NODE CONSTRAINT", "SHOW_CONSTRAINT"]],
  createConstraint: [["ALTER NODE town ADD CONSTRAINT UNIQUE ON name", "CREATE_CONSTRAINT", "READ"]],
  dropConstraint: [["ALTER NODE town DROP CONSTRAINT UNIQUE ON size", "DROP_CONSTRAINT"]],
  showIndexes: [
    ["SHOW NODE INDEX", "SHOW_INDEX"],
    ["SHOW NODE FULLTEXT", "SHOW_FULLTEXT"],
    ["SHOW NODE VECTOR INDEX", "SHOW_VECTOR_INDEX"],
  ],
  createIndex: [
    ["CREATE INDEX by_size ON NODE town (size)", "CREATE_INDEX"],
    ["CREATE FULLTEXT again ON NODE town (motto)", "CREATE_FULLTEXT"],
    ["CREATE VECTOR INDEX far ON NODE town (spot) OPTIONS {dimensions: 2}", "CREATE_VECTOR_INDEX"],
  ],
  dropIndex: [
    ["DROP NODE INDEX by_name", "DROP_INDEX"],
    ["DROP NODE FULLTEXT words", "DROP_FULLTEXT"],
    ["DROP NODE VECTOR INDEX near", "DROP_VECTOR_INDEX"],
  ],

  showProcedures: [["SHOW PROCEDURE", "SHOW_PROCEDURE"]],
  createProcedure: [
    ['CREATE PROCEDURE one() AS "RETURN 1"', "CREATE_PROCEDURE"],
    ['CREATE OR REPLACE PROCEDURE towns() AS "RETURN 1"', "CREATE_PROCEDURE", "DROP_PROCEDURE"],
  ],
  dropProcedure: [["DROP PROCEDURE towns", "DROP_PROCEDURE"]],
  showFields: [["SHOW FIELD", "SHOW_SCHEMA"]],
  createField: [["CREATE FIELD one ON NODE town RETURNS INT64 AS 'RETURN 1'", "ALTER_SCHEMA"]],
  dropField: [["DROP FIELD IF EXISTS one ON NODE town", "ALTER_SCHEMA"]],
  showRules: [["SHOW RULE", "SHOW_SCHEMA"]],
  createRule: [["CREATE RULE own ON NODE town USING (this.name = SESSION_USER)", "ALTER_SCHEMA", "READ"]],
  dropRule: [["DROP RULE IF EXISTS own", "ALTER_SCHEMA", "READ"]],
  showTriggers: [["SHOW NODE TRIGGER", "SHOW_SCHEMA"]],
  createTrigger: [
    [
      'CREATE TRIGGER other ON NODE town BEFORE SET CALL "$n CALL { FILTER true }"',
      "ALTER_SCHEMA",
      "READ",
      "INSERT",
      "UPDATE",
      "DELETE",
    ],
  ],
  dropTrigger: [["DROP NODE TRIGGER idle", "ALTER_SCHEMA"]],

  showSchedules: [["SHOW SCHEDULED JOB"]],
  createSchedule: [['CREATE SCHEDULED JOB other SCHEDULE EVERY 1 DAY AS "RETURN 1"', "SHOW_JOB", "STOP_JOB"]],
  dropSchedule: [["DROP SCHEDULED JOB daily", "SHOW_JOB", "STOP_JOB"]],
  pauseSchedule: [["PAUSE SCHEDULED JOB daily", "SHOW_JOB", "STOP_JOB"]],

  setParameter: [["SESSION SET VALUE $one = 1"]],
  showCache: [["cache.graph.status()", "STAT"]],
  controlCache: [["cache.graph.clear()", "COMPACT"]],
  showSessions: [["SHOW SESSION", "TOP"]],
  showTransactions: [["SHOW TRANSACTION", "TOP"]],
  showJobs: [["SHOW JOB", "SHOW_JOB"]],
  stopJob: [["STOP JOB 1", "STOP_JOB"]],
  clearJobs: [["DELETE JOB *", "CLEAR_JOB"]],
  showProcesses: [["TOP", "TOP"]],
  killProcess: [["KILL *", "KILL"]],
  showStatistics: [["STATS", "STAT"]],

  showProjections: [
    ["SHOW PROJECTION", "SHOW_PROJECT"],
    ["SHOW HDC GRAPH", "SHOW_HDC_GRAPH"],
  ],
  createProjection: [
    ["CREATE PROJECTION other", "CREATE_PROJECT"],
    ["CREATE HDC GRAPH other ON here", "CREATE_HDC_GRAPH"],
  ],
  dropProjection: [
    ["DROP PROJECTION flat", "DROP_PROJECT"],
    ["DROP PROJECTION dense", "DROP_HDC_GRAPH"],
  ],
  showAlgorithms: [["SHOW ALGO"]],
  writeAlgorithm: [
    ['algo(degree).params({}).write({file: {filename: "out"}})', "ALGO"],
    ['algo(degree).params({}).write({db: {property: "links"}})', "ALGO", "UPDATE", "CREATE_PROPERTY"],
  ],

  showGrantees: [
    ["SHOW USER", "SHOW_USER"],
    ["SHOW ROLE", "SHOW_POLICY"],
  ],
  showSelf: [["show().self()"]],
  showPrivileges: [["show().privilege()", "SHOW_PRIVILEGE"]],
  createGrantee: [
    ["CREATE USER other", "CREATE_USER"],
    ['create().policy("other").params({system_privileges: ["TOP"]})', "CREATE_POLICY", "TOP"],
  ],
  alterGrantee: [
    ["ALTER USER guest RENAME TO visitor", "ALTER_USER"],
    ["ALTER ROLE empty RENAME TO vacant", "ALTER_POLICY"],
  ],
  dropGrantee: [
    ["DROP USER guest", "DROP_USER"],
    ["DROP ROLE empty", "DROP_POLICY"],
  ],
  grant: [['GRANT ["READ"] ON site TO guest', "GRANT", "READ"]],
  revoke: [["REVOKE * FROM guest", "REVOKE"]],

  unsupported: [["SHOW BACKUP"]],
};
