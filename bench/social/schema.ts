/** The schemas of a social network in the shape of LDBC's Social Network Benchmark. It is not that benchmark. */

export type Properties = Readonly<Record<string, "string" | "int64" | "date" | "datetime">>;

/** Every node also has an `_id`. */
export const NODES = {
  Country: { name: "string" },
  City: { name: "string" },
  Company: { name: "string" },
  TagClass: { name: "string" },
  Tag: { name: "string" },
  Person: { firstName: "string", lastName: "string", gender: "string", birthday: "date", browser: "string" },
  Forum: { title: "string", created: "datetime" },
  Message: { kind: "string", created: "datetime", content: "string", size: "int64", lang: "string" },
} as const satisfies Record<string, Properties>;

type NodeSchema = keyof typeof NODES;

export const EDGES = {
  partOf: ["City", "Country", {}],
  basedIn: ["Company", "Country", {}],
  subclassOf: ["TagClass", "TagClass", {}],
  hasType: ["Tag", "TagClass", {}],
  livesIn: ["Person", "City", {}],
  workAt: ["Person", "Company", { since: "int64" }],
  hasInterest: ["Person", "Tag", {}],
  knows: ["Person", "Person", { created: "datetime" }],
  hasModerator: ["Forum", "Person", {}],
  hasMember: ["Forum", "Person", { joined: "datetime" }],
  containerOf: ["Forum", "Message", {}],
  hasCreator: ["Message", "Person", {}],
  replyOf: ["Message", "Message", {}],
  hasTag: ["Message", "Tag", {}],
  sentFrom: ["Message", "Country", {}],
  likes: ["Person", "Message", { created: "datetime" }],
} as const satisfies Record<string, readonly [from: NodeSchema, to: NodeSchema, Properties]>;

export type Schema = NodeSchema | keyof typeof EDGES;

export const SCHEMAS = [...Object.keys(NODES), ...Object.keys(EDGES)] as readonly Schema[];
