import { call, extended, literal, operation, returning, START, variable } from "../../../model/algebra/build.js";
import type { Binding, Plan, Select } from "../../../model/algebra/plan.js";
import type { Alias, Aliases } from "./scope.js";

/** `later` are the variables of the input that later stages read. */
export type Build = (input: Plan, later: readonly string[]) => Plan;

/** What one clause adds to a plan. */
export interface Stage {
  readonly build: Build;
  /** Whether it handles each row by itself, needs all rows, or changes the graph. */
  readonly nature: "rowByRow" | "whole" | "write";
  /** Without this it takes the rows of the aliases that it reads. `latest` are the rows of the stage before it. */
  readonly takes?: "all" | "latest";
  readonly sorts?: boolean;
}

/** Rows whose aliases are related, and the stages that make them. */
interface Stream {
  readonly aliases: readonly Alias[];
  readonly nature: Stage["nature"];
  readonly isSorted: boolean;
  /** `input` is `start`, unless the stream is `rowByRow`. */
  readonly build: (input: Plan) => Plan;
}

/**
 * UQL's data flow. A stage that reads no alias starts a stream of its own and runs once. A stage that reads aliases
 * of several streams gets their product. Plans are built last, when it is known which aliases are read later.
 */
export class Flow {
  private streams: Stream[] = [];

  constructor(private readonly scope: Aliases) {}

  get writes(): boolean {
    return this.streams.some(writes);
  }

  /** Adds the stage whose expressions have just been read. */
  add(stage: Stage): void {
    const { number, used, declared } = this.scope.endStage();
    const read = stage.takes === "latest" ? this.streams.slice(-1) : this.streamsOf(used, stage.takes === "all");
    this.merge(read, this.waitsForWrites(read), stage, number, declared);
  }

  /** Adds a stage that works on rows. If it names no alias, it means all of them. */
  addOverRows(stage: Stage): void {
    this.add(this.scope.readsAlias ? stage : { ...stage, takes: "all" });
  }

  /** The whole plan. Streams that `last` does not read are left out, unless they write. */
  finish(last?: Build): Plan {
    const { number, used } = this.scope.endStage();
    const readsAll = last ? used.size === 0 : this.streams.length === 1 || !this.writes;
    const read = this.streamsOf(used, readsAll);
    const stage: Stage = { build: last ?? ((input) => input), nature: "whole" };
    return this.merge(read, true, stage, number, []).build(START);
  }

  /** The identity of the stream in which all these aliases lie, if there is just one. */
  soleStreamOf(aliases: readonly Alias[]): object | undefined {
    const streams = this.streamsOf(new Set(aliases), false);
    return streams.length === 1 ? streams[0] : undefined;
  }

  /** The streams of some aliases. `all` adds the others, but for those that a `with` has left behind. */
  private streamsOf(used: ReadonlySet<Alias>, all: boolean): Stream[] {
    return this.streams.filter(({ aliases }) => {
      const isLeftBehind = aliases.length > 0 && aliases.every((alias) => alias.retired);
      return (all && !isLeftBehind) || aliases.some((alias) => used.has(alias));
    });
  }

  /** A merged stream goes last, so it must take along the writes that it would otherwise pass. */
  private waitsForWrites([first]: readonly Stream[]): boolean {
    return first !== undefined && this.streams.slice(this.streams.indexOf(first)).some(writes);
  }

  private merge(read: Stream[], withWrites: boolean, stage: Stage, number: number, added: readonly Alias[]): Stream {
    const parts = this.streams.filter((stream) => read.includes(stream) || (withWrites && writes(stream)));
    const incoming = parts.flatMap((stream) => stream.aliases);
    const natures = [stage.nature, ...parts.map((stream) => stream.nature)];
    const merged: Stream = {
      aliases: [...incoming, ...added],
      nature: natures.includes("write") ? "write" : natures.includes("whole") ? "whole" : "rowByRow",
      isSorted: stage.sorts ?? parts.some((stream) => stream.isSorted),
      build: (input) => stage.build(this.product(input, parts, read, number), variablesFrom(incoming, number + 1)),
    };
    this.streams = [...this.streams.filter((stream) => !parts.includes(stream)), merged];
    return merged;
  }

  private product(input: Plan, parts: readonly Stream[], read: readonly Stream[], stage: number): Plan {
    const isPlain = parts.length === 1 && read.length === 1;
    const onceCount = isPlain ? 0 : parts.findLastIndex(writes) + 1;
    const rest = parts.slice(onceCount);
    const inOrder = rest.toSorted((a, b) => depthInProduct(a) - depthInProduct(b));
    return inOrder.reduce(crossWith, this.runOnce(input, parts.slice(0, onceCount), read, stage));
  }

  /** Runs streams in turn on the one starting row, each folded into a list, so that no write is repeated. */
  private runOnce(input: Plan, streams: readonly Stream[], read: readonly Stream[], stage: number): Plan {
    let plan = input;
    const folded: { list: string; variables: string[] }[] = [];
    for (const stream of streams) {
      const variables = variablesFrom(stream.aliases, stage);
      if (variables.length === 0 && !read.includes(stream)) {
        plan = { kind: "apply", mode: "effect", input: plan, body: stream.build(START) };
        continue;
      }
      const list = this.scope.hidden("rows");
      const row = operation(
        "list",
        variables.map((name) => variable(name)),
      );
      const body = select(stream.build(START), [{ variable: list, value: call("collect", [row]) }]);
      plan = { kind: "apply", mode: "inner", input: plan, body };
      folded.push({ list, variables });
    }
    return folded.reduce((rows, { list, variables }) => this.unfold(rows, list, variables), plan);
  }

  private unfold(input: Plan, list: string, variables: readonly string[]): Plan {
    const row = this.scope.hidden("row");
    const bindings = variables.map((name, position) => ({
      variable: name,
      value: operation("index", [variable(row), literal(BigInt(position))]),
    }));
    return extended({ kind: "unwind", input, list: variable(list), variable: row }, bindings);
  }
}

function writes(stream: Stream): boolean {
  return stream.nature === "write";
}

function isRowByRow(stream: Stream): boolean {
  return stream.nature === "rowByRow";
}

/** A product keeps the order of its outermost stream, and one that goes row by row can be built on any other. */
function depthInProduct(stream: Stream): number {
  if (stream.isSorted) return 0;
  return isRowByRow(stream) ? 2 : 1;
}

function crossWith(input: Plan, stream: Stream): Plan {
  if (input === START || isRowByRow(stream)) return stream.build(input);
  return { kind: "apply", mode: "inner", input, body: stream.build(START) };
}

/** The variables of those aliases that are read in this stage or after it. */
function variablesFrom(aliases: readonly Alias[], stage: number): string[] {
  const needed = aliases.filter((alias) => !alias.imported && alias.lastUse >= stage);
  return [...new Set(needed.map((alias) => alias.variable))];
}

/** A `select` of some items, which also passes on the variables `carried`. */
export function select(input: Plan, items: readonly Binding[], carried: readonly string[] = []): Select {
  const others = carried.filter((name) => !items.some((item) => item.variable === name));
  const all = [...items, ...others.map((name) => ({ variable: name, value: variable(name) }))];
  return returning(input, all);
}
