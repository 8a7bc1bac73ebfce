import type { Command } from "../../../../model/algebra/command.js";
import { spellingKey } from "../../../../model/functions/registry.js";
import { errorAt, positionOf } from "../../source.js";
import { writeback } from "../algorithms.js";
import { expected } from "../arguments.js";
import { type Chain, checkSignature, findKey, keyOf, type Method, Methods, NO_ARGUMENT } from "../chain.js";
import { ACCESS_VERBS } from "./access.js";
import { cacheCommand } from "./cache.js";
import { CONSTRAINT_VERBS } from "./constraints.js";
import { GRAPH_VERBS } from "./graphs.js";
import { INDEX_VERBS } from "./indexes.js";
import { JOB_VERBS, LONE_SUBJECTS } from "./operations.js";
import { HDC_SUBJECTS, PROJECTION_VERBS } from "./projections.js";
import { SCHEMA_VERBS } from "./schemas.js";
import type { Subject, Subjects, Verbs } from "./subject.js";

const VERBS = merged([
  GRAPH_VERBS,
  SCHEMA_VERBS,
  INDEX_VERBS,
  CONSTRAINT_VERBS,
  JOB_VERBS,
  PROJECTION_VERBS,
  ACCESS_VERBS,
]);

/** What the reference has and Hopgate lacks, by the name of one of a chain's first two methods. */
const LACKING: Readonly<Record<string, string>> = {
  trigger: "triggers in UQL; use GQL",
  server: "servers",
  shard: "servers",
  meta: "servers",
  license: "licenses",
  backup: "backups",
  db: "backups",
};

export const COMMAND_NAMES: readonly string[] = [...Object.keys(VERBS), ...Object.keys(LONE_SUBJECTS), "hdc", "cache"];

function merged(areas: readonly Verbs[]): Verbs {
  const verbs: Record<string, Subjects> = {};
  for (const [verb, subjects] of areas.flatMap((area) => Object.entries(area))) {
    verbs[verb] = { ...verbs[verb], ...subjects };
  }
  return verbs;
}

function entry<T>(table: Readonly<Record<string, T>>, method: Method | undefined): T | undefined {
  const key = method && findKey(table, method.name);
  return key === undefined ? undefined : table[key];
}

/** The commands that a chain stands for, or undefined if it is part of a query. `projection` is that of `exec`. */
export function commandsOf(chain: Chain, projection: string | undefined): Command[] | undefined {
  const { head, methods } = chain;
  const feature = entry(LACKING, head) ?? entry(LACKING, methods[0]) ?? (namesServers(chain) && "servers");
  if (feature) return [{ kind: "unsupported", feature, at: positionOf(head.syntax) }];
  if (spellingKey(head.name) === "algo") {
    const command = writeback(chain, projection);
    return command && [command];
  }
  if (!COMMAND_NAMES.some((name) => spellingKey(name) === spellingKey(head.name))) return undefined;
  if (projection !== undefined) {
    throw errorAt("INVALID_STATEMENT", `${head.name}() cannot run on a projection.`, head.syntax);
  }
  if (spellingKey(head.name) === "cache") return [cacheCommand(chain)];
  if (entry(LONE_SUBJECTS, head)) return build(LONE_SUBJECTS, { head, methods: [head, ...methods] });

  checkSignature(head, NO_ARGUMENT);
  const subjects = entry(VERBS, head);
  if (subjects) return withSharedForce(build(subjects, chain));
  const [graph, ...rest] = methods;
  if (graph?.name.toLowerCase() !== "graph") throw expected("hdc.graph", (graph ?? head).syntax);
  checkSignature(graph, NO_ARGUMENT);
  return build(HDC_SUBJECTS, { head, methods: rest });
}

function namesServers({ head, methods }: Chain): boolean {
  const subject = methods[0]?.name.toLowerCase();
  return subject === "vector" || (subject === "hdc" && spellingKey(head.name) === "alter");
}

/** Each subject takes the modifiers that follow it, and makes one command. */
function build(subjects: Subjects, { head, methods }: Chain): Command[] {
  const groups: { subject: Subject; method: Method; modifiers: Method[] }[] = [];
  for (const method of methods) {
    const current = groups.at(-1);
    const subject = subjects[keyOf({ ...current?.subject.modifiers, ...subjects }, method, head)];
    if (subject) groups.push({ subject, method, modifiers: [] });
    else current?.modifiers.push(method);
  }
  if (groups.length === 0) throw expected(`one of these methods: ${Object.keys(subjects).join(", ")}`, head.syntax);
  return groups.map(({ subject, method, modifiers }) => {
    checkSignature(method, subject);
    const checked = new Methods({ head: method, methods: modifiers }, subject.modifiers ?? {});
    return { ...subject.build(method, checked), at: positionOf(method.syntax) };
  });
}

/** In `drop().graph("a").graph("b").force()`, both are forced. */
function withSharedForce(commands: Command[]): Command[] {
  const last = commands.at(-1);
  if (last?.kind !== "dropGraph" || !last.force) return commands;
  return commands.map((command) => (command.kind === "dropGraph" ? { ...command, force: true } : command));
}
