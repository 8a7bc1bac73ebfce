import {
  type FieldNode,
  GraphQLIncludeDirective,
  type GraphQLResolveInfo,
  GraphQLSkipDirective,
  getDirectiveValues,
  Kind,
  type SelectionNode,
} from "graphql";
import type { Display } from "../../../../model/algebra/statement.js";
import type { Selection } from "../../../../model/values/element.js";
import type { ElementModel, GraphModel } from "../model/model.js";

/** A selected field, with the type of the innermost fragment on a schema's type around it. */
interface Selected {
  readonly node: FieldNode;
  readonly on: ElementModel | undefined;
}

/** Looks ahead at what an operation selects below a field. */
export class Lookahead {
  readonly #fields: Selected[] = [];

  constructor(
    private readonly graph: GraphModel,
    private readonly info: GraphQLResolveInfo,
    parents: readonly FieldNode[] = info.fieldNodes,
  ) {
    for (const { selectionSet } of parents) this.#collect(selectionSet?.selections ?? [], undefined);
  }

  /** How many fields are selected, on all types together. */
  get width(): number {
    return this.#fields.length;
  }

  /** Whatever their aliases. */
  names(): string[] {
    return [...new Set(this.#fields.map(({ node }) => node.name.value))];
  }

  under(name: string): Lookahead {
    const nodes = this.#fields.flatMap(({ node }) => (node.name.value === name ? [node] : []));
    return new Lookahead(this.graph, this.info, nodes);
  }

  /** The properties that must be read, where the field is an element of `model`. */
  properties(model?: ElementModel): Selection {
    if (this.names().includes("_values")) return "all";
    const names = this.#fields.flatMap(({ node, on }) => (on ?? model)?.properties.get(node.name.value)?.name ?? []);
    return [...new Set(names)].sort();
  }

  #collect(selections: readonly SelectionNode[], on: ElementModel | undefined): void {
    for (const selection of selections) {
      if (!this.#isIncluded(selection)) continue;
      if (selection.kind === Kind.FIELD) {
        this.#fields.push({ node: selection, on });
        continue;
      }
      const fragment = selection.kind === Kind.FRAGMENT_SPREAD ? this.info.fragments[selection.name.value] : selection;
      const narrowed = this.graph.schemaOfType(fragment?.typeCondition?.name.value ?? "");
      this.#collect(fragment?.selectionSet.selections ?? [], narrowed ?? on);
    }
  }

  #isIncluded(selection: SelectionNode): boolean {
    const { variableValues } = this.info;
    if (getDirectiveValues(GraphQLSkipDirective, selection, variableValues)?.if === true) return false;
    return getDirectiveValues(GraphQLIncludeDirective, selection, variableValues)?.if !== false;
  }
}

/** What is selected of a field whose value is an element of `model`. */
export function displayOf(graph: GraphModel, info: GraphQLResolveInfo, model: ElementModel): Display {
  const selection = new Lookahead(graph, info).properties(model);
  return { node: selection, edge: selection };
}
