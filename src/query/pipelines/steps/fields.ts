import { required } from "../../../model/errors/error.js";
/** Writes operands to tuples, and reads them back. */
import type { Builder } from "../builder.js";
import { all, type Bound, type Code, type Js, js } from "../code.js";
import { boxed } from "../expressions/boxing.js";
import { heldIn, type Operand, type Row } from "../operand.js";
import type { Run } from "../runtime/run.js";
import { DirectTuples, HashedTuples, Interner, type Tuples, type Width } from "../runtime/tuples.js";

/** Gives the place of a field in a tuple, to read or to assign to. */
export type Field = (tuple: Js, code?: Code) => Js;
/** Gives the operand that was stored in a tuple. */
export type Stored = (tuple: Js) => Operand;

/** The fields of one operator's tuples. They are added as the source is written, and a run learns how many they are. */
export class Fields<T extends Tuples = Tuples> {
  readonly tuples: Bound<T>;
  readonly #width: Width = { numbers: 0, values: 0 };

  constructor(
    protected readonly code: Code,
    make: (run: Run, width: Width) => T,
  ) {
    this.tuples = code.argument((run) => make(run, this.#width), this);
  }

  number(): Field {
    return this.#field("numbers", js`numbers`);
  }

  value(): Field {
    return this.#field("values", js`values`);
  }

  /** `keeps` says whether a value counts as memory. */
  store(tuple: Js, operand: Operand, keeps: Js = js`true`): Stored {
    const { code } = this;
    if (operand.type === "null" || operand.constant) return () => operand;
    const isBoxed = operand.type === "value" || operand.type === "path";
    const field = isBoxed ? this.value() : this.number();
    code.line(js`${field(tuple)} = ${operand.code};`);
    if (isBoxed) code.when(keeps, () => code.line(js`${this.tuples.code}.kept(${operand.code});`));
    const isInteger = !isBoxed && operand.type !== "packed";
    return (other) => heldIn(operand, code.constant(isInteger ? js`${field(other)} | 0` : field(other)));
  }

  /** Stores those of a row's variables that are read later and are not the outer row's. */
  storeRow(tuple: Js, row: Row, outer: Row, read: ReadonlySet<string>, keeps?: Js): (tuple: Js) => Row {
    const own = [...row.variables].filter(([name]) => read.has(name) && !outer.variables.has(name));
    const stored = own.map(([name, operand]) => [name, this.store(tuple, operand, keeps)] as const);
    const times = row.times && this.number();
    if (times) this.code.line(js`${times(tuple)} = ${row.times as Js};`);
    return (other) => ({
      variables: new Map([...outer.variables, ...stored.map(([name, load]) => [name, load(other)] as const)]),
      times: times && this.code.constant(times(other)),
    });
  }

  #field(part: keyof Width, array: Js): Field {
    const position = this.#width[part]++;
    const width = this.#width;
    return (tuple, code = this.code) => {
      const tuples = code.argument(() => undefined, this).code;
      return js`${tuples}.${array}[${tuple} * ${code.module.deferred(() => width[part])} + ${position}]`;
    };
  }
}

/** A direct table has an entry for every key that there could be. */
const MOST_DIRECT_KEYS = 1 << 23;

/** Tuples that are found by some keys, which tie exactly where `GROUP BY` takes them for equal. */
export class KeyedFields extends Fields<HashedTuples | DirectTuples> {
  readonly #direct: { keyLimit?: () => number };
  readonly #nodeLimit: number;
  #keys: readonly Field[] | undefined;

  constructor({ code, snapshot }: Builder) {
    const direct: { keyLimit?: () => number } = {};
    super(code, (run, width) =>
      direct.keyLimit ? new DirectTuples(run, width, direct.keyLimit()) : new HashedTuples(run, width),
    );
    this.#direct = direct;
    this.#nodeLimit = snapshot.numberLimit("node");
  }

  /** The tuple with these keys. `create` writes the other fields of a new one. It must be the first to add fields. */
  find(operands: readonly Operand[], create: (tuple: Js) => void): Js {
    const { code } = this;
    const tuples = this.tuples.code;
    const [only, ...others] = operands;
    if (only && others.length === 0 && this.#isDirect(only)) {
      this.number();
      const tuple = code.variable(js`${tuples}.slots[${only.code} + 1] - 1`);
      code.when(js`${tuple} < 0`, () => {
        code.line(js`${tuple} = ${tuples}.insert(${only.code});`);
        create(tuple);
      });
      return tuple;
    }
    const { keys, hash } = this.#hashed(operands);
    const tuple = code.variable(js`${tuples}.heads[${hash} >>> ${tuples}.shift] - 1`);
    code.line(js`while (${tuple} >= 0 && !${this.#matches(tuple, keys)}) ${tuple} = ${tuples}.next[${tuple}] - 1;`);
    code.when(js`${tuple} < 0`, () => {
      this.#insert(tuple, keys, hash);
      create(tuple);
    });
    return tuple;
  }

  /** Adds a tuple, whether or not others have its keys. */
  append(operands: readonly Operand[]): Js {
    const { keys, hash } = this.#hashed(operands);
    const tuple = this.code.variable(js`0`);
    this.#insert(tuple, keys, hash);
    return tuple;
  }

  /** Goes through the tuples that were appended with these keys. */
  each(operands: readonly Operand[], body: (tuple: Js) => void): void {
    const { code } = this;
    const tuples = this.tuples.code;
    const { keys, hash } = this.#hashed(operands);
    const tuple = code.module.name();
    const head = js`for (let ${tuple} = ${tuples}.heads[${hash} >>> ${tuples}.shift] - 1; ${tuple} >= 0; ${tuple} = ${tuples}.next[${tuple}] - 1)`;
    code.loop(head, () => code.when(this.#matches(tuple, keys), () => body(tuple)));
  }

  #isDirect(key: Operand): boolean {
    if (key.type === "text" && key.dictionary.size <= MOST_DIRECT_KEYS)
      this.#direct.keyLimit = () => key.dictionary.size;
    if (key.type === "node" && this.#nodeLimit <= MOST_DIRECT_KEYS) this.#direct.keyLimit = () => this.#nodeLimit;
    return this.#direct.keyLimit !== undefined;
  }

  #hashed(operands: readonly Operand[]): { keys: Js[]; hash: Js } {
    const { code } = this;
    const keys = operands.map((operand) => code.constant(keyOf(code, operand)));
    this.#keys ??= keys.map(() => this.number());
    const mixed = keys.reduce((hash, key, position) => {
      const { type, kind } = { kind: undefined, ...(operands[position] as Operand) };
      const isWhole = type !== "packed" || kind === "boolean";
      return js`Math.imul(${hash} + ${isWhole ? key : js`(${key} === (${key} | 0) ? ${key} | 0 : hashNumber(${key}))`} | 0, 0x9e3779b1)`;
    }, js`0`);
    return { keys, hash: code.constant(mixed) };
  }

  #matches(tuple: Js, keys: readonly Js[]): Js {
    return js`(${all(keys.map((key, position) => js`${required(this.#keys?.[position], "key")(tuple)} === ${key}`))})`;
  }

  #insert(tuple: Js, keys: readonly Js[], hash: Js): void {
    this.code.line(js`${tuple} = ${this.tuples.code}.insert(${hash});`);
    for (const [position, key] of keys.entries())
      this.code.line(js`${required(this.#keys?.[position], "key")(tuple)} = ${key};`);
  }
}

/** A number that two values share exactly when they tie. No packed number is infinite. */
function keyOf(code: Code, operand: Operand): Js {
  if (operand.type === "null") return js`0`;
  if (operand.type === "packed") return js`${operand.code} === ${operand.code} ? ${operand.code} : Infinity`;
  if (operand.type !== "value" && operand.type !== "path") return operand.code;
  const holder = {};
  const key = code.constant(
    js`${code.argument((run) => new Interner(run, holder)).code}.codeOf(${boxed(code, operand)})`,
  );
  code.spend(js`16`);
  return key;
}
