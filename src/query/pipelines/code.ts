/**
 * Writes the source of a pipeline. It is made only of this folder's templates, generated identifiers and numbers that
 * describe the snapshot's layout. Every name and value of a user's reaches it as an argument.
 */
import type { Run } from "./runtime/run.js";

declare const generated: unique symbol;
/** A piece of source. Only {@link js} makes one, so no other text can become part of a pipeline. */
export type Js = string & { readonly [generated]: true };

export function js(template: TemplateStringsArray, ...pieces: readonly (Js | number)[]): Js {
  return template.reduce((source, text, position) => `${source}${pieces[position - 1]}${text}`) as Js;
}

export function joined(pieces: readonly Js[], separator: Js): Js {
  return pieces.join(separator) as Js;
}

export const TRUE = js`true`;
export const FALSE = js`false`;

export function all(conditions: readonly Js[]): Js {
  const open = conditions.filter((condition) => condition !== TRUE);
  if (open.includes(FALSE)) return FALSE;
  return open.length === 0 ? TRUE : js`(${joined(open, js` && `)})`;
}

export function any(conditions: readonly Js[]): Js {
  const open = conditions.filter((condition) => condition !== FALSE);
  if (open.includes(TRUE)) return TRUE;
  return open.length === 0 ? FALSE : js`(${joined(open, js` || `)})`;
}

export function not(condition: Js): Js {
  if (condition === TRUE || condition === FALSE) return condition === TRUE ? FALSE : TRUE;
  return js`!(${condition})`;
}

/** An operator or an expression has no compiled form here, so the row operators run it. */
export class Decline extends Error {}

/** Makes a value for each run. It may ask the run for the arguments that were declared before it. */
export type Argument = (run: Run) => unknown;

/** About a fifth of a millisecond of plain loops. */
const FUEL = 50_000;
const STRETCH = 4096;
/** V8 does not optimise a much longer function, and its parser has only so much stack. */
const MOST_LINES = 4000;
const MOST_DEPTH = 250;

/** The arguments of one pipeline, and the functions that its main one calls. */
export class Module {
  readonly arguments: Argument[] = [];
  readonly functions: Js[] = [];
  readonly #byKey = new Map<unknown, number>();
  readonly #deferred: (() => number)[] = [];
  #names = 0;

  name(): Js {
    return js`v${this.#names++}`;
  }

  /** A number that is known only once all the source is written. */
  deferred(number: () => number): Js {
    return js`$${this.#deferred.push(number) - 1}$`;
  }

  /** The source, with the deferred numbers in their places. */
  settled(source: Js): Js {
    return source.replace(/\$(\d+)\$/g, (_, position) => String(this.#deferred[Number(position)]?.())) as Js;
  }

  declare(make: Argument, key: unknown = make): number {
    const position = this.#byKey.get(key) ?? this.arguments.push(make) - 1;
    this.#byKey.set(key, position);
    return position;
  }
}

/** An argument as the source names it, and as a run has it. */
export interface Bound<T> {
  readonly code: Js;
  in(run: Run): T;
}

interface OpenLoop {
  /** If it runs over a range: its counter, and how many rounds it takes. */
  readonly range?: { readonly position: Js; readonly rounds: Js };
  /** What comes just before it. */
  readonly prelude: Js[];
}

/** The body of one function. */
export class Code {
  readonly #lines: Js[] = [];
  readonly #used = new Set<number>();
  /** Counts the loops and the slow calls, after which the others may be due. */
  #costlySteps = 0;
  #depth = 0;
  /** The loops that are being written, innermost last. */
  readonly #loops: OpenLoop[] = [];

  /** Only the main function is a generator, and so can pause. */
  constructor(
    readonly module: Module,
    readonly canPause: boolean,
  ) {}

  /** With a key, it is made once however often it is asked for. */
  argument<T>(make: (run: Run) => T, key?: unknown): Bound<T> {
    const position = this.module.declare(make, key);
    this.#used.add(position);
    return { code: js`a${position}`, in: (run) => run.values[position] as T };
  }

  /** Something that is the same for every run. */
  fixed(value: object): Js {
    return this.argument(() => value, value).code;
  }

  line(statement: Js): void {
    if (this.#lines.push(statement) > MOST_LINES) throw new Decline();
  }

  /** A line that is written once what follows it is known. */
  later(): (statement: Js) => void {
    const position = this.#lines.push(js``) - 1;
    return (statement) => {
      this.#lines[position] = statement;
    };
  }

  constant(value: Js): Js {
    if (/^[av]\d+$/.test(value)) return value;
    const name = this.module.name();
    this.line(js`const ${name} = ${value};`);
    return name;
  }

  variable(initial: Js): Js {
    const name = this.module.name();
    this.line(js`let ${name} = ${initial};`);
    return name;
  }

  block(head: Js, body: () => void): void {
    if (++this.#depth > MOST_DEPTH) throw new Decline();
    this.line(js`${head} {`);
    body();
    this.line(js`}`);
    this.#depth--;
  }

  when(condition: Js, body: () => void): void {
    if (condition === TRUE) body();
    else this.block(js`if (${condition})`, body);
  }

  /** `body` is given a statement that leaves the block. */
  escapable(body: (leave: Js) => void): void {
    const label = this.module.name();
    this.block(js`${label}:`, () => body(js`break ${label};`));
  }

  /** A loop that lets the others run. If its body is quick and `rounds` tells its length, it pays for all at once. */
  loop(head: Js, body: () => void, rounds?: Js, position?: Js): void {
    if (!this.canPause) throw new Decline();
    const before = this.later();
    const costly = ++this.#costlySteps;
    const prelude: Js[] = [];
    this.#loops.push({ range: position && rounds && { position, rounds }, prelude });
    this.block(head, () => {
      const each = this.later();
      body();
      if (rounds && costly === this.#costlySteps) prelude.push(js`fuel -= ${rounds};`);
      else each(js`if (--fuel < 0) { yield; fuel = ${FUEL}; }`);
    });
    this.#loops.pop();
    before(joined(prelude, js`\n`));
  }

  /**
   * Writes a statement about a variable as early as is cheap: before the innermost loop if the variable is older than
   * that, and else here. `statement` is told how many rounds it then serves.
   */
  hoist(variable: Js, statement: (rounds: Js) => Js): void {
    const { range, prelude } = this.#loops.at(-1) ?? {};
    const isOlder = range && /^v\d+$/.test(variable) && Number(variable.slice(1)) < Number(range.position.slice(1));
    if (isOlder) prelude?.push(statement(range.rounds));
    else this.line(statement(js`1`));
  }

  /** A loop that nearly always ends after a round or two. If its body is quick, it counts as quick itself. */
  briefLoop(head: Js, body: () => void): void {
    const before = this.#costlySteps;
    this.loop(head, body, js`1`);
    if (this.#costlySteps === before + 1) this.#costlySteps = before;
  }

  /**
   * A loop over the numbers from `first` up to `end`, which must not change meanwhile. V8 hoists nothing out of a loop
   * that can pause, so a long one goes in stretches, and pauses between them.
   */
  range(first: Js, end: Js, body: (position: Js) => void, isShort = false): void {
    const position = this.module.name();
    if (isShort) {
      const head = js`for (let ${position} = ${first}; ${position} < ${end}; ${position}++)`;
      this.loop(head, () => body(position), js`${end} - ${first}`, position);
      return;
    }
    this.loop(js`for (let ${position} = ${first}; ${position} < ${end}; ${position} += ${STRETCH})`, () => {
      this.range(position, this.constant(js`Math.min(${position} + ${STRETCH}, ${end})`), body, true);
    });
  }

  /** Pays for something that takes as long as so many rounds of a plain loop. */
  spend(rounds: Js): void {
    this.#costlySteps++;
    if (this.canPause) this.line(js`fuel -= ${rounds};`);
  }

  /** Writes what only an error leads to, and so does not count as costly. */
  rarely(body: () => void): void {
    const before = this.#costlySteps;
    body();
    this.#costlySteps = before;
  }

  /** After something that may take long, or that has made a batch of rows. */
  pauseIf(condition: Js): void {
    this.#costlySteps++;
    if (this.canPause) this.line(js`if (${condition}) yield;`);
  }

  /** Has the driver wait for a promise, and gives its result. */
  awaited(promise: Js): Js {
    if (!this.canPause) throw new Decline();
    this.#costlySteps++;
    return this.constant(js`yield ${promise}`);
  }

  /** The statements that name its arguments, which are in `args`. */
  get prologue(): Js {
    const names = [...this.#used].map((position) => js`const a${position} = args[${position}];`);
    return joined(this.canPause ? [...names, js`let fuel = ${FUEL};`] : names, js`\n`);
  }

  get body(): Js {
    return joined(this.#lines, js`\n`);
  }

  /**
   * A function that cannot pause, for a search or a sort to call. It stands apart from the main one, since V8 keeps on
   * the heap whatever a closure shares. `captured` are the variables of the main function that it reads.
   */
  closure(parameters: readonly Js[], captured: readonly Js[], body: (code: Code) => void): Js {
    const inner = new Code(this.module, false);
    body(inner);
    const [name, comma] = [this.module.name(), js`, `];
    const passed = joined([js`args`, ...new Set(captured.filter((each) => each.startsWith("v")))], comma);
    for (const shared of captured) if (shared.startsWith("a")) inner.#used.add(Number(shared.slice(1)));
    const closure = js`(${joined(parameters, comma)}) => {\n${inner.body}\n}`;
    this.module.functions.push(js`function ${name}(${passed}) {\n${inner.prologue}\nreturn ${closure};\n}`);
    return js`${name}(${passed})`;
  }
}
