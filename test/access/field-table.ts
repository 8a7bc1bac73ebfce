import type { Entry } from "./statement-table.js";

/** By `Type.field`: an operation, and the privileges that it needs. `$cursor` lies before a change of each kind. */
type Fields = Readonly<Record<string, Entry>>;

/** These only describe the product, or are how a caller gets a token. */
export const OPEN_FIELDS = ["Query.algorithms", "Query.functions", "Mutation.login"];

const READ_ALL = 'text: "MATCH (n) RETURN n", graph: "site"';

export const STATEMENT_FIELDS: Fields = {
  "Query.query": [`{ query(${READ_ALL}) { warnings } }`, "READ"],
  "Query.graphs": ["{ graphs { name } }"],
  "Query.graph": ['{ graph(name: "default") { name } }', "SHOW_GRAPH"],
  "Query.job": ["{ job(id: 1) { status } }", "SHOW_JOB"],
  "Query.viewer": ["{ viewer { username } }"],
  "Mutation.execute": ['mutation { execute(text: "INSERT (:town)", graph: "site") { warnings } }', "INSERT"],
  "Mutation.cancel": ['mutation { cancel(requestId: "none") }'],
  "Mutation.begin": ['mutation { id: begin(graph: "site", readOnly: true) }', "SHOW_SCHEMA"],
  "Mutation.commit": ['mutation { commit(transaction: "none") }'],
  "Mutation.rollback": ['mutation { rollback(transaction: "none") }'],
  "Mutation.migrate": ["mutation { migrate(files: []) { applied } }", "CREATE_GRAPH"],
  "Mutation.logout": ["mutation { logout }"],
  "Subscription.stream": [`subscription { stream(${READ_ALL}) { rows } }`, "READ"],
  "Subscription.jobProgress": ["subscription { jobProgress(id: 1) { status } }", "SHOW_JOB"],
};

const newTown = (selection: string) => `mutation { insertTown(input: {}) { ${selection} } }`;
const newRoad = (selection: string) =>
  `mutation { insertRoadEdge(input: {_from: "A", _to: "B", code: "${selection}"}) { ${selection} } }`;
const changes = (field: string) => `subscription ($cursor: String) { ${field}(after: $cursor) { type } }`;

/** Of the schemas `town` and `road`, which stand for the others, as `degree` does for the algorithms. */
export const TYPED_FIELDS: Fields = {
  "Query.town": ["{ town { totalCount } }", "READ"],
  "Query.townById": ['{ townById(_id: "A") { name } }', "READ"],
  "Query.roadEdges": ["{ roadEdges { edges { _from } } }", "READ"],
  "Query.roadEdgeByUuid": ['{ roadEdgeByUuid(_uuid: "1") { _from } }', "READ"],
  "Query._nodes": ["{ _nodes { aggregate { _count } } }", "READ"],
  "Query._node": ['{ _node(_id: "A") { _values } }', "READ"],
  "Query._edges": ["{ _edges { pageInfo { hasNextPage } } }", "READ"],
  "Query._edge": ['{ _edge(_uuid: "1") { _from } }', "READ"],
  "Query._changeCursor": ["{ _changeCursor }", "READ"],
  "Query._entities": ['{ _entities(representations: [{__typename: "Town", _id: "A"}]) { __typename } }', "READ"],
  "Query._service": ["{ _service { sdl } }", "SHOW_SCHEMA"],

  "Mutation.insertTown": [newTown("_id name"), "INSERT"],
  "Mutation.insertTownMany": ["mutation { insertTownMany(input: [{}]) { count } }", "INSERT"],
  "Mutation.upsertTown": ['mutation { upsertTown(input: {_id: "A"}) { name } }', "UPSERT", "READ"],
  "Mutation.upsertTownMany": ['mutation { upsertTownMany(input: [{_id: "A"}]) { count } }', "UPSERT", "READ"],
  "Mutation.updateTown": ['mutation { updateTown(_id: "A", set: {motto: "a"}) { name } }', "UPDATE", "READ"],
  "Mutation.updateTownMany": ['mutation { updateTownMany(all: true, set: {motto: "a"}) { count } }', "UPDATE", "READ"],
  "Mutation.deleteTown": ['mutation { deleteTown(_id: "none") { name } }', "DELETE", "READ"],
  "Mutation.deleteTownMany": ['mutation { deleteTownMany(where: {_id: {eq: "none"}}) { count } }', "DELETE", "READ"],
  "Mutation.insertRoadEdge": [newRoad("_uuid"), "INSERT"],
  "Mutation.insertRoadEdgeMany": [
    'mutation { insertRoadEdgeMany(input: [{_from: "A", _to: "B", code: "m"}]) { count } }',
    "INSERT",
  ],
  "Mutation.upsertRoadEdge": [
    'mutation { upsertRoadEdge(input: {_from: "A", _to: "B", code: "r"}) { code } }',
    "UPSERT",
    "READ",
  ],
  "Mutation.upsertRoadEdgeMany": [
    'mutation { upsertRoadEdgeMany(input: [{_from: "A", _to: "B", code: "r"}]) { count } }',
    "UPSERT",
    "READ",
  ],
  "Mutation.updateRoadEdge": ['mutation { updateRoadEdge(_uuid: "1", set: {code: "s"}) { code } }', "UPDATE", "READ"],
  "Mutation.updateRoadEdgeMany": [
    'mutation { updateRoadEdgeMany(where: {code: {eq: "r"}}, set: {code: "s"}) { count } }',
    "UPDATE",
    "READ",
  ],
  "Mutation.deleteRoadEdge": ['mutation { deleteRoadEdge(_uuid: "1") { _from } }', "DELETE", "READ"],
  "Mutation.deleteRoadEdgeMany": ["mutation { deleteRoadEdgeMany(all: true) { count } }", "DELETE", "READ"],

  "Subscription.townChanges": [changes("townChanges"), "READ"],
  "Subscription.roadEdgeChanges": [changes("roadEdgeChanges"), "READ"],
  "Subscription._changes": [changes("_changes"), "READ"],
  "Subscription.jobProgress": ["subscription { jobProgress(id: 1) { status } }", "SHOW_JOB", "SHOW_SCHEMA"],
  "Subscription.degree": ["subscription { degree { degree_centrality } }", "ALGO", "SHOW_SCHEMA"],

  // What a user has just inserted must not be a way in to the rest.
  "Town._out": [newTown("_out { totalCount }"), "INSERT", "READ"],
  "Town._in": [newTown("_in { totalCount }"), "INSERT", "READ"],
  "Town._neighbours": [newTown("_neighbours(maxHops: 1) { totalCount }"), "INSERT", "READ"],
  "Town._paths": [newTown("_paths(maxHops: 1) { length }"), "INSERT", "READ"],
  "Town._shortestPaths": [newTown('_shortestPaths(to: "A") { length }'), "INSERT", "READ"],
  "Town.roadOut": [newTown("roadOut { totalCount }"), "INSERT", "READ"],
  "Town.roadIn": [newTown("roadIn { totalCount }"), "INSERT", "READ"],
  "RoadEdge._fromNode": [newRoad("_fromNode { _values }"), "INSERT", "READ"],
  "RoadEdge._toNode": [newRoad("_toNode { _values }"), "INSERT", "READ"],
  "RoadEdge.node": [newRoad("node { _values }"), "INSERT", "READ"],
};
