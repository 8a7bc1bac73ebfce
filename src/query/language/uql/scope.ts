import type { Display } from "../../../model/algebra/statement.js";
import { unknownName } from "../../../model/errors/unknown-name.js";
import type { ElementKind } from "../../../model/values/element.js";
import { HiddenNames, userVariable } from "../names.js";
import { errorAt, positionOf, type Syntax } from "../source.js";

/** What is known of an alias's values. */
export interface Contents {
  readonly variable: string;
  /** Set when each value is one node, or one edge. */
  readonly element?: ElementKind;
  /** The properties that were chosen for it with `{…}`. */
  readonly display?: Display;
}

export interface Alias extends Contents {
  /** It belongs to the query around this `call`, and is the same in every row. */
  readonly imported?: boolean;
  /** A `with` left it out. It can still be read, as in older UQL, but gives way to anything else of its name. */
  retired: boolean;
  /** The number of the last stage that reads it. Only when the query has been read to its end is this final. */
  lastUse: number;
}

/** The variables of one query and its subqueries. None is given out twice, so a new alias never means an old one. */
export class Variables {
  readonly hidden = new HiddenNames();
  private readonly taken = new Set<string>();

  claim(name: string): string {
    if (this.taken.has(name)) return this.hidden.next(name);
    this.taken.add(name);
    return name;
  }
}

/** The aliases that can be named, and which of them the stage that is being built reads and declares. */
export class Aliases {
  private readonly aliases = new Map<string, Alias>();
  /** Function calls that a `with` worked out, by their text. Writing one again means its result. */
  private readonly results = new Map<string, Alias>();
  private used = new Set<Alias>();
  private declared: Alias[] = [];
  private stage = 0;

  constructor(readonly variables: Variables = new Variables()) {}

  /** Whether the stage that is being built has read an alias. */
  get readsAlias(): boolean {
    return this.used.size > 0;
  }

  hidden(role: string): string {
    return this.variables.hidden.next(role);
  }

  /** Looks without counting as a use. */
  peek(name: string): Alias | undefined {
    return this.aliases.get(name);
  }

  resolve(name: string, syntax: Syntax): Alias {
    const alias = this.aliases.get(name);
    if (!alias) throw unknownName("alias", name, this.aliases.keys(), positionOf(syntax));
    return this.use(alias);
  }

  use(alias: Alias): Alias {
    alias.lastUse = this.stage;
    this.used.add(alias);
    return alias;
  }

  /** The names of the aliases that are not retired. */
  activeNames(): string[] {
    return [...this.aliases].filter(([, alias]) => !alias.retired).map(([name]) => name);
  }

  /** A variable for an alias that is about to be bound. */
  variableFor(name: string, syntax: Syntax): string {
    return this.variables.claim(userVariable(name, syntax));
  }

  /** Declares an alias for what a search finds. Its name must be free, since it could be read as "the same one". */
  declare(name: string, syntax: Syntax, contents: Partial<Contents> = {}): Alias {
    if (this.aliases.get(name)?.retired === false) {
      throw errorAt("INVALID_STATEMENT", `The alias "${name}" is already declared.`, syntax);
    }
    return this.bind(name, { ...contents, variable: contents.variable ?? this.variableFor(name, syntax) });
  }

  /** Gives a name a new meaning, whether or not it had one. */
  bind(name: string, { variable, element, display }: Contents, imported = false): Alias {
    if (this.aliases.has(name)) this.results.clear();
    const alias = { variable, element, display, imported, retired: false, lastUse: -1 };
    this.aliases.set(name, alias);
    this.declared.push(alias);
    return alias;
  }

  /** Retires every alias but those given. */
  keepOnly(kept: ReadonlySet<Alias>): void {
    for (const alias of this.aliases.values()) alias.retired = !kept.has(alias);
  }

  /** Puts retired aliases out of reach. */
  forgetRetired(): void {
    this.results.clear();
    for (const [name, alias] of this.aliases) if (alias.retired && !alias.imported) this.aliases.delete(name);
  }

  rememberResult(text: string, alias: Alias): void {
    this.results.set(text, alias);
  }

  resultOf(call: { getText(): string }): Alias | undefined {
    const alias = this.results.size > 0 ? this.results.get(call.getText()) : undefined;
    return alias && this.use(alias);
  }

  /** Runs `read` and gives the aliases that it used. They count for a stage only when `use` is called again. */
  usesOf<T>(read: () => T): { result: T; uses: Alias[] } {
    const outer = this.used;
    this.used = new Set();
    const result = read();
    const uses = [...this.used];
    this.used = outer;
    return { result, uses };
  }

  /** Closes the stage that is being built. */
  endStage(): { number: number; used: ReadonlySet<Alias>; declared: readonly Alias[] } {
    const ended = { number: this.stage++, used: this.used, declared: this.declared };
    this.used = new Set();
    this.declared = [];
    return ended;
  }
}
