import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import type { Plugin } from "graphql-yoga";
import { HopgateError } from "../../model/errors/error.js";

const MAX_DEPTH = 40;
const MAX_ALIASES = 1000;
/** Fields and fragment spreads, those of a fragment counted each time that it is spread. */
const MAX_SELECTIONS = 5000;
/** Of objects and lists in an argument or a variable. */
export const MAX_INPUT_DEPTH = 100;

function past(what: string): HopgateError {
  return new HopgateError("LIMIT_EXCEEDED", `The request is past the ${what}.`);
}

export function tooDeepInput(): HopgateError {
  return past(`input depth limit of ${MAX_INPUT_DEPTH}`);
}

/** Refuses a document that is too deep or too wide. It comes before validation, whose work grows faster than its own. */
export function useDocumentLimits(): Plugin {
  const checked = new WeakSet<DocumentNode>();
  return {
    onParse:
      () =>
      ({ result, replaceParseResult }) => {
        // The parser is recursive, so it runs out of stack on a document that is nested deeply enough.
        if (result instanceof RangeError) replaceParseResult(asGraphQLError(past(`depth limit of ${MAX_DEPTH}`)));
      },
    onValidate({ params, setResult }) {
      const document: DocumentNode = params.documentAST;
      try {
        if (!checked.has(document)) new Measurement(document).check();
        checked.add(document);
      } catch (error) {
        if (!(error instanceof HopgateError)) throw error;
        setResult([asGraphQLError(error)]);
      }
    },
  };
}

function asGraphQLError({ code, message }: HopgateError): GraphQLError {
  return new GraphQLError(message, { extensions: { code } });
}

class Measurement {
  readonly #fragments = new Map<string, FragmentDefinitionNode>();
  readonly #visited = new Set<FragmentDefinitionNode>();
  /** The fragments that are being walked. A cycle is left for validation to report. */
  readonly #open = new Set<FragmentDefinitionNode>();
  #selections = 0;
  #aliases = 0;

  constructor(private readonly document: DocumentNode) {
    for (const each of document.definitions) {
      if (each.kind === Kind.FRAGMENT_DEFINITION) this.#fragments.set(each.name.value, each);
    }
  }

  check(): void {
    const { definitions } = this.document;
    for (const each of definitions) {
      if (each.kind !== Kind.OPERATION_DEFINITION) continue;
      for (const { defaultValue } of each.variableDefinitions ?? []) if (defaultValue) checkValue(defaultValue, 1);
      this.#walk(each.selectionSet, 1, 0);
    }
    for (const each of definitions) {
      if (each.kind === Kind.FRAGMENT_DEFINITION && !this.#visited.has(each)) this.#spread(each, 1, 0);
    }
  }

  /** `fragments` is how many fragments lie around the selections. */
  #walk({ selections }: SelectionSetNode, depth: number, fragments: number): void {
    if (depth > MAX_DEPTH || fragments > 2 * MAX_DEPTH) throw past(`depth limit of ${MAX_DEPTH}`);
    for (const selection of selections) {
      if (++this.#selections > MAX_SELECTIONS) throw past(`field limit of ${MAX_SELECTIONS}`);
      if (selection.kind === Kind.INLINE_FRAGMENT) {
        this.#walk(selection.selectionSet, depth, fragments + 1);
      } else if (selection.kind === Kind.FRAGMENT_SPREAD) {
        this.#spread(this.#fragments.get(selection.name.value), depth, fragments);
      } else {
        if (selection.alias && ++this.#aliases > MAX_ALIASES) throw past(`alias limit of ${MAX_ALIASES}`);
        for (const { value } of selection.arguments ?? []) checkValue(value, 1);
        if (selection.selectionSet) this.#walk(selection.selectionSet, depth + 1, fragments);
      }
    }
  }

  #spread(fragment: FragmentDefinitionNode | undefined, depth: number, fragments: number): void {
    if (!fragment || this.#open.has(fragment)) return;
    this.#visited.add(fragment);
    this.#open.add(fragment);
    this.#walk(fragment.selectionSet, depth, fragments + 1);
    this.#open.delete(fragment);
  }
}

function checkValue(value: ValueNode, depth: number): void {
  if (value.kind !== Kind.LIST && value.kind !== Kind.OBJECT) return;
  if (depth > MAX_INPUT_DEPTH) throw tooDeepInput();
  const items = value.kind === Kind.LIST ? value.values : value.fields.map((field) => field.value);
  for (const item of items) checkValue(item, depth + 1);
}
