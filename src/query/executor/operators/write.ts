import { literal } from "../../../model/algebra/build.js";
import type { Delete, Edit, Insert, InsertedEdge, Update } from "../../../model/algebra/write.js";
import { HopgateError, required } from "../../../model/errors/error.js";
import { type ElementKind, type ElementValue, isElement, PathValue } from "../../../model/values/element.js";
import { describeValue } from "../../../model/values/text.js";
import { isList, isRecord, type RecordValue, type Value } from "../../../model/values/value.js";
import { findDependents } from "../../../storage/writes/cascade.js";
import type { ElementEdits, GraphWriter, ProposedElement } from "../../../storage/writes/writer.js";
import { addTo, nodeIn } from "../adjacency.js";
import type { Execution } from "../execution.js";
import { compileValues } from "../expressions/evaluator.js";
import type { Compiler, Operator } from "../operator.js";
import { type Batch, inBatches, type Row } from "../row.js";
import { elementOf } from "./scan.js";

/** The writer does not pause, so it is given this many elements at a time. Constraints are checked after them all. */
const ELEMENTS_PER_TURN = 2048;
/** What is kept of a written element until the commit, besides its values. */
const WRITTEN_BYTES = 800;

async function* inTurns<T>(
  items: readonly T[],
  execution: Execution,
  perTurn = ELEMENTS_PER_TURN,
): AsyncGenerator<readonly T[]> {
  for (let start = 0; start < items.length; start += perTurn) {
    if (start > 0) await execution.checkpoint();
    yield items.slice(start, start + perTurn);
  }
}

type Write = (rows: Batch, writer: GraphWriter, execution: Execution) => Promise<void>;

/** Reads the whole input first, so that no read before a write sees any of it. */
function writing(input: Operator, write: Write): Operator {
  return async function* (execution, seeds) {
    const rows = await execution.gather(input(execution, seeds), write);
    if (rows.length > 0) await write(rows, required(execution.environment.writer, "writer"), execution);
    await execution.environment.writer?.endClause?.();
    execution.forget();
    yield* inBatches(rows);
  };
}

export function insert(compiler: Compiler, plan: Insert): Operator {
  const nodes = compileInsertion(compiler, plan, "node", plan.nodes);
  const edges = compileInsertion(compiler, plan, "edge", plan.edges);
  return writing(compiler.operator(plan.input), async (rows, writer, execution) => {
    await nodes(rows, writer, execution);
    await edges(rows, writer, execution);
  });
}

function compileInsertion(
  compiler: Compiler,
  plan: Insert,
  kind: ElementKind,
  elements: readonly InsertedEdge[],
): Write {
  const records = elements.map(({ properties }) => properties ?? literal(new Map()));
  const propertiesOf = compileValues(compiler, records);
  const slots = elements.map(({ variable }) => compiler.slot(variable));
  const endIn = (row: Row, name: string): number => {
    const node = nodeIn(row, compiler.slot(name));
    if (node) return node.uuid;
    throw new HopgateError("INVALID_VALUE", "An edge needs a node at each end, and one of them is null.");
  };
  return async (rows, writer, execution) => {
    if (elements.length === 0) return;
    const values = await propertiesOf(rows, execution);
    execution.budget.memory.hold(elements, rows.length * elements.length * WRITTEN_BYTES);
    const rowsPerTurn = Math.ceil(ELEMENTS_PER_TURN / elements.length);
    for await (const some of inTurns([...rows.entries()], execution, rowsPerTurn)) {
      const drafts = some.flatMap(([position, row]) =>
        elements.map(({ labels, ends }, index): ProposedElement => {
          const properties = recordOf(values[position]?.[index] ?? null);
          return { labels, properties, ends: ends && { from: endIn(row, ends.from), to: endIn(row, ends.to) } };
        }),
      );
      const written = await writer.insert(kind, drafts, plan.mode);
      execution.elements.noteWritten(kind, written);
      for (const [index, record] of written.entries()) {
        const [, row] = some[Math.floor(index / slots.length)] as [number, Row];
        row[slots[index % slots.length] as number] = elementOf(kind, record, "all");
      }
    }
  };
}

function recordOf(value: Value): RecordValue {
  if (isRecord(value)) return value;
  throw new HopgateError("TYPE_ERROR", `Properties are given as a record, not as ${describeValue(value)}.`);
}

export function update(compiler: Compiler, plan: Update): Operator {
  const expressions = plan.edits.map(({ edit }) => ("value" in edit ? edit.value : literal(null)));
  const valuesOf = compileValues(compiler, expressions);
  const edits = plan.edits.map((item) => ({ ...item, slot: compiler.slot(item.target) }));
  return writing(compiler.operator(plan.input), async (rows, writer, execution) => {
    const values = await valuesOf(rows, execution);
    // By element, so that each is changed once, however many rows and turns there are.
    const updates: Record<ElementKind, Map<number, Edit<Value>[]>> = { node: new Map(), edge: new Map() };
    for (const [position, row] of rows.entries()) {
      if (execution.isDue()) await execution.checkpoint();
      for (const [index, { slot, edit, at }] of edits.entries()) {
        const target = row[slot] ?? null;
        if (target === null) continue;
        if (!isElement(target)) throw new HopgateError("TYPE_ERROR", `Cannot change ${describeValue(target)}.`, at);
        const value = values[position]?.[index] ?? null;
        addTo(updates[target.kind], target.uuid, "value" in edit ? { ...edit, value } : edit);
      }
    }
    execution.budget.memory.hold(edits, (updates.node.size + updates.edge.size) * WRITTEN_BYTES);
    for (const kind of ["node", "edge"] as const) {
      const all = Array.from(updates[kind], ([uuid, itsEdits]): ElementEdits => ({ uuid, edits: itsEdits }));
      for await (const some of inTurns(all, execution))
        execution.elements.noteWritten(kind, await writer.update(kind, some));
    }
  });
}

export function remove(compiler: Compiler, plan: Delete): Operator {
  const targetsOf = compileValues(compiler, plan.targets);
  return writing(compiler.operator(plan.input), async (rows, writer, execution) => {
    const elements = elementsIn(await targetsOf(rows, execution));
    const uuidsOf = (kind: ElementKind): number[] => elements.flatMap((item) => (item.kind === kind ? item.uuid : []));
    const nodes = uuidsOf("node");
    // The writer is given the dependents by name, so that whatever guards it checks them like the rest.
    const dependents = await findDependents(execution.environment.visible ?? execution.reader, nodes, execution.signal);
    execution.budget.memory.hold(plan, (dependents.nodes.length + dependents.edges.length) * WRITTEN_BYTES);
    const edges = uuidsOf("edge").concat(plan.detach ? [] : dependents.edges);
    const deleted = await writer.delete(nodes.concat(dependents.nodes), edges, plan.detach);
    execution.elements.noteWritten("node", deleted.nodes);
    execution.elements.noteWritten("edge", deleted.edges);
  });
}

function elementsIn(target: Value): ElementValue[] {
  if (target === null) return [];
  if (isElement(target)) return [target];
  if (target instanceof PathValue) return [...target.nodes, ...target.edges];
  if (isList(target)) return target.flatMap(elementsIn);
  throw new HopgateError("TYPE_ERROR", `Only nodes, edges and paths can be deleted, not ${describeValue(target)}.`);
}
