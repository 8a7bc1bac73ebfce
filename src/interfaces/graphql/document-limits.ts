import { type DocumentNode, type FragmentDefinitionNode, Kind, type SelectionSetNode, type ValueNode } from "graphql";
import type { Plugin } from "graphql-yoga";
import { HopgateError } from "../../model/errors/error.js";
import { asGraphQLError } from "./errors.js";

const MAX_DEPTH = 40;
const MAX_ALIASES = 1000;
/** Fields and fragment spreads, those of a fragment counted each time that it is spread. */
const MAX_SELECTIONS = 5000;
/** Validation compares each two selections of one field in one place, with their arguments, and each two spreads. */
const MAX_OVERLAPS = 200_000;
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

/** One place in the response, and how often each field is selected there. */
interface Place {
  selections: number;
  /** Of the arguments of those selections. */
  size: number;
  readonly fields: Map<string, Place>;
}

function placeIn({ fields }: Place, key: string): Place {
  const place = fields.get(key) ?? newPlace();
  fields.set(key, place);
  return place;
}

function newPlace(): Place {
  return { selections: 0, size: 0, fields: new Map() };
}

class Measurement {
  readonly #fragments = new Map<string, FragmentDefinitionNode>();
  readonly #visited = new Set<FragmentDefinitionNode>();
  /** The fragments that are being walked. A cycle is left for validation to report. */
  readonly #open = new Set<FragmentDefinitionNode>();
  #selections = 0;
  #aliases = 0;
  #overlaps = 0;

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
      this.#walk(each.selectionSet, newPlace(), 1, 0);
    }
    for (const each of definitions) {
      if (each.kind === Kind.FRAGMENT_DEFINITION && !this.#visited.has(each)) this.#spread(each, newPlace(), 1, 0);
    }
    if (this.#overlaps > MAX_OVERLAPS) throw past(`overlap limit of ${MAX_OVERLAPS}`);
  }

  /** `fragments` is how many fragments lie around the selections. */
  #walk({ selections }: SelectionSetNode, place: Place, depth: number, fragments: number): void {
    if (depth > MAX_DEPTH || fragments > 2 * MAX_DEPTH) throw past(`depth limit of ${MAX_DEPTH}`);
    for (const selection of selections) {
      if (++this.#selections > MAX_SELECTIONS) throw past(`field limit of ${MAX_SELECTIONS}`);
      if (selection.kind === Kind.INLINE_FRAGMENT) {
        this.#walk(selection.selectionSet, place, depth, fragments + 1);
      } else if (selection.kind === Kind.FRAGMENT_SPREAD) {
        this.#select(placeIn(place, "..."), 1);
        this.#spread(this.#fragments.get(selection.name.value), place, depth, fragments);
      } else {
        if (selection.alias && ++this.#aliases > MAX_ALIASES) throw past(`alias limit of ${MAX_ALIASES}`);
        const field = placeIn(place, (selection.alias ?? selection.name).value);
        this.#select(
          field,
          (selection.arguments ?? []).reduce((size, { value }) => size + checkValue(value, 1), 1),
        );
        if (selection.selectionSet) this.#walk(selection.selectionSet, field, depth + 1, fragments);
      }
    }
  }

  #select(field: Place, size: number): void {
    this.#overlaps += field.selections * size + field.size;
    field.selections++;
    field.size += size - 1;
  }

  #spread(fragment: FragmentDefinitionNode | undefined, place: Place, depth: number, fragments: number): void {
    if (!fragment || this.#open.has(fragment)) return;
    this.#visited.add(fragment);
    this.#open.add(fragment);
    this.#walk(fragment.selectionSet, place, depth, fragments + 1);
    this.#open.delete(fragment);
  }
}

/** Gives the size of the value, in parts and in hundreds of characters. */
function checkValue(value: ValueNode, depth: number): number {
  if (value.kind === Kind.STRING) return 1 + Math.floor(value.value.length / 100);
  if (value.kind !== Kind.LIST && value.kind !== Kind.OBJECT) return 1;
  if (depth > MAX_INPUT_DEPTH) throw tooDeepInput();
  const items = value.kind === Kind.LIST ? value.values : value.fields.map((field) => field.value);
  return items.reduce((size, item) => size + checkValue(item, depth + 1), 1);
}
