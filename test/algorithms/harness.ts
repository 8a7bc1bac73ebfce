import type { Algorithm, RunContext } from "../../src/algorithms/framework/declaration.js";
import { execute, type Output, outputColumns, planExecution } from "../../src/algorithms/framework/execution.js";
import { FileFormat, filesOf, outputOfFile } from "../../src/algorithms/framework/file-format.js";
import { rowPresenter } from "../../src/algorithms/framework/presentation.js";
import { configure } from "../../src/algorithms/framework/settings.js";
import type { GraphDefinition } from "../../src/model/catalog/catalog.js";
import { NodeValue, PathValue } from "../../src/model/values/element.js";
import { type RecordValue, Uuid, type Value } from "../../src/model/values/value.js";
import { ProjectionBuilder } from "../../src/storage/projections/builder.js";
import { idOf, type TestGraph } from "./graphs.js";

type Given = Record<string, unknown>;
// biome-ignore lint/suspicious/noExplicitAny: each algorithm has columns of its own, which the tests know
type Plain = any;

export function toValue(plain: unknown): Value {
  if (Array.isArray(plain)) return plain.map(toValue);
  if (typeof plain === "number") return Number.isInteger(plain) ? BigInt(plain) : plain;
  if (plain?.constructor !== Object) return (plain ?? null) as Value;
  return new Map(Object.entries(plain).map(([key, value]) => [key, toValue(value)]));
}

/** A `_uuid` or an element becomes its position in the test graph, and a path becomes `{nodes, edges}`. */
export function toPlain(value: Value): Plain {
  if (typeof value === "bigint") return Number(value);
  if (value instanceof Uuid) return value.value - 1;
  if (value instanceof NodeValue) return value.uuid - 1;
  if (value instanceof PathValue)
    return { nodes: toPlain(value.nodes), edges: value.edges.map(({ uuid }) => uuid - 1) };
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [key, toPlain(item)]));
  return Array.isArray(value) ? value.map(toPlain) : value;
}

function definitionOf(graph: TestGraph): GraphDefinition {
  const schemas = (["node", "edge"] as const).map((kind) => ({
    kind,
    id: 0,
    name: "default",
    description: "",
    properties: Object.keys(graph[`${kind}Properties`] ?? {}).map((name, id) => ({
      id,
      name,
      description: "",
      type: { kind: "double" as const },
    })),
  }));
  const empty = { description: "", indexes: [], constraints: [], objects: [] };
  return { ...empty, id: 1, name: "test", open: false, schemas, nextId: 100, nextSchemaId: 1 };
}

export function projectionOf(graph: TestGraph) {
  const builder = new ProjectionBuilder(definitionOf(graph), { direction: "both", loadIds: true });
  const none = new Map();
  const element = (position: number, columns?: Record<string, unknown[]>) => ({
    uuid: position + 1,
    labels: [],
    properties: columns ? new Map(Object.entries(columns).map(([name, all]) => [name, toValue(all[position])])) : none,
  });
  for (let node = 0; node < graph.nodeCount; node++) {
    builder.addNode(Object.assign(element(node, graph.nodeProperties), { id: idOf(node) }), "all");
  }
  graph.edges.forEach(([from, to], edge) => {
    builder.addEdge(Object.assign(element(edge, graph.edgeProperties), { from: from + 1, to: to + 1 }), "all");
  });
  return builder.finish();
}

/** Splits work as two threads would, each with a clone of the input, so that a task that cheats is caught. */
function hostFor(algorithm: Algorithm): Omit<RunContext, "random"> {
  const host: Omit<RunContext, "random"> = {
    progress() {},
    splitRounds(task, count, input) {
      const clone = structuredClone(input);
      return () => void host.split(task, count, clone);
    },
    split(task, count, input) {
      if (!algorithm.tasks?.includes(task)) throw new Error(`${task.name} is not among the declared tasks`);
      const middle = count >> 1;
      const halves = [
        { start: middle, end: count },
        { start: 0, end: middle },
      ];
      return halves.map((range) => structuredClone(task(structuredClone(input), [range])));
    },
  };
  return host;
}

function start(algorithm: Algorithm, graph: TestGraph, parameters: Given, output: Output) {
  const configured = configure(algorithm, toValue(parameters) as RecordValue);
  const projection = projectionOf(graph);
  const execution = structuredClone(planExecution(configured, projection, [output]));
  return {
    columns: outputColumns(configured, output),
    naming: configured.common.return_id_uuid ?? "uuid",
    identities: { topology: execution.topology, ids: projection.ids },
    batches: execute(algorithm, execution, hostFor(algorithm)),
  };
}

/** The rows one by one, computed no further than they are taken. */
export function* stream(algorithm: Algorithm, graph: TestGraph, parameters: Given = {}, output: Output = "results") {
  const { columns, naming, identities, batches } = start(algorithm, graph, parameters, output);
  const present = rowPresenter(columns, naming, identities);
  for (const { rows } of batches) for (const row of rows) yield toPlain(present(row));
}

/** The rows as plain objects, such as `{_uuid: 3, rank: 0.5}` for node 3. Name nodes in parameters with `idOf`. */
export function run(algorithm: Algorithm, graph: TestGraph, parameters: Given = {}, view?: string): Plain[] {
  return [...stream(algorithm, graph, parameters, view ? { view } : "results")];
}

/** One column of the results, by node. */
export function scores(algorithm: Algorithm, graph: TestGraph, column: string, parameters: Given = {}): Plain[] {
  const byNode: Plain[] = [];
  for (const row of stream(algorithm, graph, parameters)) byNode[row._uuid] = row[column];
  return byNode;
}

export function statistics(algorithm: Algorithm, graph: TestGraph, parameters: Given = {}): Plain {
  return [...stream(algorithm, graph, parameters, "statistics")][0];
}

/** The lines of the file that `option` names. */
export function file(algorithm: Algorithm, graph: TestGraph, parameters: Given = {}, option = "filename"): string[] {
  const shape = filesOf(configure(algorithm, toValue(parameters) as RecordValue))[option] ?? {};
  const { columns, naming, identities, batches } = start(algorithm, graph, parameters, outputOfFile(shape));
  const format = new FileFormat(shape, columns, naming, identities);
  const summary = algorithm.statistics ? Object.values(statistics(algorithm, graph, parameters)).map(toValue) : [];
  const text = format.header(summary) + [...batches].map(({ rows }) => format.lines(rows)).join("");
  return text.split("\n").slice(0, -1);
}
