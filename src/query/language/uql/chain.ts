import { didYouMean } from "../../../model/errors/unknown-name.js";
import { spellingKey } from "../../../model/functions/registry.js";
import type {
  ArgumentContext,
  ChainContext,
  ExpressionContext,
  InvocationContext,
  NameContext,
  StepsContext,
} from "../generated/UqlParser.js";
import { errorAt, present, type Syntax, sourceText } from "../source.js";

/** One link of `a().b().c()`. */
export interface Method {
  readonly name: string;
  readonly syntax: Syntax;
  readonly arguments: readonly ArgumentContext[];
  /** The name in `src({…} as name)`. */
  readonly alias?: NameContext;
  /** The range in `e()[1:3]`. */
  readonly steps?: StepsContext;
}

export interface Chain {
  readonly head: Method;
  readonly methods: readonly Method[];
}

/** What a method accepts. An alias and steps are refused unless they are allowed here. */
export interface Signature {
  /** The least and the most arguments. */
  readonly takes: readonly [number, number];
  readonly alias?: boolean;
  readonly steps?: boolean;
}

export const NO_ARGUMENT: Signature = { takes: [0, 0] };
export const ONE_ARGUMENT: Signature = { takes: [1, 1] };
export const OPTIONAL_ARGUMENT: Signature = { takes: [0, 1] };

export function chainOf(syntax: ChainContext): Chain {
  return {
    head: methodOf(present(syntax.start), syntax.invocation()),
    methods: syntax.method().map((method) => methodOf(method.word(), method.invocation())),
  };
}

function methodOf(syntax: Syntax, invocation: InvocationContext | null): Method {
  return {
    name: sourceText(syntax),
    syntax,
    arguments: invocation?.argument() ?? [],
    alias: invocation?.name() ?? undefined,
    steps: invocation?.steps() ?? undefined,
  };
}

/** The key of `table` that is another spelling of `name`. */
export function findKey<Name extends string>(table: Readonly<Record<Name, unknown>>, name: string): Name | undefined {
  const key = spellingKey(name);
  return (Object.keys(table) as Name[]).find((candidate) => spellingKey(candidate) === key);
}

/** The key of `table` that a method names. `statement` is the head of its chain. */
export function keyOf<Name extends string>(
  table: Readonly<Record<Name, unknown>>,
  method: Method,
  statement: Method,
): Name {
  const key = findKey(table, method.name);
  if (key !== undefined) return key;
  const names = Object.keys(table);
  const hint = didYouMean(method.name, names) || (names.length > 0 ? ` Expected one of: ${names.join(", ")}.` : "");
  throw errorAt("SYNTAX_ERROR", `${statement.name}() has no method "${method.name}" here.${hint}`, method.syntax);
}

export function checkSignature(method: Method, { takes: [least, most], alias, steps }: Signature): void {
  const count = method.arguments.length;
  if (count < least || count > most) {
    const wanted = least === most ? `${most}` : `${least} to ${most}`;
    const noun = wanted === "1" ? "argument" : "arguments";
    throw errorAt("SYNTAX_ERROR", `${method.name}() takes ${wanted} ${noun}, not ${count}.`, method.syntax);
  }
  if (method.alias && !alias) {
    throw errorAt("SYNTAX_ERROR", `An alias cannot be declared inside ${method.name}().`, method.alias);
  }
  if (method.steps && !steps) {
    throw errorAt("SYNTAX_ERROR", `${method.name}() cannot be followed by a number of steps.`, method.steps);
  }
}

/** Methods that may come in any order, each at most once, checked against their signatures. */
export class Methods<Name extends string> {
  private readonly byName = new Map<Name, Method>();
  private readonly head: Method;

  constructor({ head, methods }: Chain, signatures: Readonly<Record<Name, Signature>>) {
    this.head = head;
    for (const method of methods) {
      const name = keyOf(signatures, method, head);
      if (this.byName.has(name)) throw errorAt("SYNTAX_ERROR", `${name}() is given twice.`, method.syntax);
      checkSignature(method, signatures[name]);
      this.byName.set(name, method);
    }
  }

  get(name: Name): Method | undefined {
    return this.byName.get(name);
  }

  has(name: Name): boolean {
    return this.byName.has(name);
  }

  /** The one that is given, of methods that rule each other out. */
  atMostOne<Choice extends Name>(...names: Choice[]): { name: Choice; method: Method } | undefined {
    const [first, second] = names.filter((name) => this.has(name));
    if (first === undefined) return undefined;
    if (second === undefined) return { name: first, method: present(this.get(first)) };
    const message = `${first}() and ${second}() cannot be used together.`;
    throw errorAt("SYNTAX_ERROR", message, present(this.get(second)).syntax);
  }

  exactlyOne<Choice extends Name>(...names: Choice[]): { name: Choice; method: Method } {
    const choice = this.atMostOne(...names);
    if (choice) return choice;
    const wanted = names.map((name) => `.${name}()`).join(" or ");
    throw errorAt("SYNTAX_ERROR", `${this.head.name}() needs ${wanted}.`, this.head.syntax);
  }

  require(name: Name): Method {
    return this.exactlyOne(name).method;
  }
}

/** An argument that is not a range. It is undefined if the method or the argument is left out. */
export function optionalArgument(method: Method | undefined, index = 0): ExpressionContext | undefined {
  const argument = method?.arguments[index];
  if (argument?.COLON()) throw errorAt("SYNTAX_ERROR", `${method?.name}() does not take a range.`, argument);
  return argument?._low;
}

/** An argument that the method's signature requires. */
export function argument(method: Method, index = 0): ExpressionContext {
  return present(optionalArgument(method, index));
}
