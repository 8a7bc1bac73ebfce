import type { Command, Renaming } from "../../../../model/algebra/command.js";
import { unknownName } from "../../../../model/errors/unknown-name.js";
import type { ElementKind } from "../../../../model/values/element.js";
import type { ExpressionContext } from "../../generated/UqlParser.js";
import { positionOf } from "../../source.js";
import { expected, fieldsIn, textOf } from "../arguments.js";
import { argument, type Method, type Methods, type Signature } from "../chain.js";
import { nameOrString } from "../syntax.js";

/** A method that names what a verb acts on, such as `graph()` after `create()`. Each makes one command. */
export interface Subject extends Signature {
  /** The methods that may follow it and belong to it. */
  readonly modifiers?: Readonly<Record<string, Signature>>;
  readonly build: (method: Method, modifiers: Methods<string>) => Command;
}

export type Subjects = Readonly<Record<string, Subject>>;

/** The subjects of one area, by verb. */
export type Verbs = Readonly<Record<string, Subjects>>;

/** The subjects `node_<noun>` and `edge_<noun>`. */
export function perElement(noun: string, subject: (element: ElementKind) => Subject): Subjects {
  return { [`node_${noun}`]: subject("node"), [`edge_${noun}`]: subject("edge") };
}

/** The fields of a record that is written out, each of which must be one of `names`. */
export function knownFields<Name extends string>(
  syntax: ExpressionContext,
  names: readonly Name[],
): Partial<Record<Name, ExpressionContext>> {
  const fields = fieldsIn(syntax);
  if (!fields) throw expected(`a record, such as {${names[0]}: …}`, syntax);
  const values: Partial<Record<Name, ExpressionContext>> = {};
  for (const field of fields) {
    const written = nameOrString(field.word(), field.STRING());
    const name = names.find((candidate) => candidate === written);
    if (!name) throw unknownName("setting", written, names, positionOf(field));
    values[name] = field.expression();
  }
  return values;
}

/** `set({name: …, description: …})`. */
export function renamingOf(set: Method): Renaming {
  const { name, description } = knownFields(argument(set), ["name", "description"]);
  return { newName: name && textOf(name), description: description && textOf(description) };
}
