import type { Algorithm, RunContext } from "../../src/algorithms/framework/declaration.js";
import { execute, type Output, outputColumns, planExecution } from "../../src/algorithms/framework/execution.js";
import { FileFormat, filesOf, outputOfFile } from "../../src/algorithms/framework/file-format.js";
import { rowPresenter } from "../../src/algorithms/framework/presentation.js";
import { configure } from "../../src/algorithms/framework/settings.js";
import type { GraphDefinition } from "../../src/model/catalog/catalog.js";
import { NodeValue, PathValue } from "../../src/model/values/element.js";
import { type RecordValue, Uuid, type Value } from "../../src/model/values/value.js";
import { runAtOnce } from "../../src/storage/arrays/stages.js";
import { project } from "../../src/storage/projections/project.js";
import { Adjacencies } from "../../src/storage/snapshot/adjacencies.js";
import { Layout, schemaKey } from "../../src/storage/snapshot/layout.js";
import { PropertyBuilder } from "../../src/storage/snapshot/load-property.js";
import { ElementList, tableOf } from "../../src/storage/snapshot/load-tables.js";
import { Snapshot } from "../../src/storage/snapshot/snapshot.js";
import { Numbering } from "../../src/storage/snapshot/table.js";
import { FIRST_VERSION } from "../../src/storage/snapshot/version.js";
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
  const definition = definitionOf(graph);
  let layout = new Layout(new Numbering());
  for (const schema of definition.schemas) {
    const { kind } = schema;
    const list = new ElementList([]);
    list.uuids.append(
      Array.from({ length: kind === "node" ? graph.nodeCount : graph.edges.length }, (_, at) => at + 1),
    );
    list.from.append(graph.edges.map(([from]) => from + 1));
    list.to.append(graph.edges.map(([, to]) => to + 1));
    const tables = [runAtOnce(tableOf(list, schema, layout, FIRST_VERSION))];
    const held = { kind, schemaId: 0, tables, missing: new Map(), properties: new Map(), isComplete: false };
    layout = layout.withSchema(held);
    const uuids = list.uuids.view();
    const ids = kind === "node" ? { _id: Array.from(uuids, (_, node) => idOf(node)) } : {};
    for (const [name, values] of Object.entries({ ...ids, ...graph[`${kind}Properties`] })) {
      const builder = new PropertyBuilder(layout, held);
      builder.add({ uuids, values: Array.from(uuids, (_, at) => toValue(values[at])) }, 0, uuids.length);
      layout = layout.withProperty(schemaKey(held), name, builder.finish());
    }
  }
  const extent = { node: { "*": ["*"] }, edge: { "*": ["*"] }, direction: "both", loadIds: true } as const;
  const snapshot = new Snapshot(layout, FIRST_VERSION, new Adjacencies(), { definition });
  return runAtOnce(project(snapshot, { extent, definition, availableBytes: Infinity }));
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
    identities: { topology: execution.topology, idAt: (node: number) => projection.idAt(node) },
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
