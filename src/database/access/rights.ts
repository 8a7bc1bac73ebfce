import type { Grantee } from "../../model/algebra/command.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { HopgateError, type Position } from "../../model/errors/error.js";
import { GraphView } from "./graph-view.js";
import { atLevel, covers, describePermit, EVERY, type Permit } from "./permit.js";
import type { GraphPrivilege, SystemPrivilege } from "./privileges.js";
import { PropertyRules } from "./property-rules.js";
import { NO_RULES, type RuleBook } from "./rules/rule-book.js";

/** What one user may do, by one catalog. */
export class Rights {
  readonly isRoot: boolean;
  /** With the inherited ones. */
  readonly permits: readonly Permit[];
  readonly properties: PropertyRules;
  readonly #system: ReadonlySet<SystemPrivilege>;
  readonly #graphs = new Map<GraphPrivilege, string[]>();
  readonly #views = new WeakMap<GraphDefinition, GraphView | undefined>();
  readonly #blindViews = new WeakMap<GraphDefinition, GraphView>();

  /** Root has no list of permits, and may do everything. */
  constructor(
    readonly username: string,
    permits?: readonly Permit[],
    private readonly ruleBook: RuleBook = NO_RULES,
  ) {
    this.isRoot = permits === undefined;
    this.permits = permits ?? [];
    this.properties = new PropertyRules(atLevel(this.permits, "property"));
    this.#system = new Set(atLevel(this.permits, "system").map(({ privilege }) => privilege));
    for (const { privilege, graph } of atLevel(this.permits, "graph")) {
      this.#graphs.set(privilege, [...(this.#graphs.get(privilege) ?? []), graph]);
    }
  }

  has(privilege: SystemPrivilege): boolean {
    return this.isRoot || this.#system.has(privilege);
  }

  hasOn(graph: string, privilege: GraphPrivilege): boolean {
    return this.isRoot || (this.#graphs.get(privilege)?.some((pattern) => covers(pattern, graph)) ?? false);
  }

  hasAnyOn(graph: string): boolean {
    return this.isRoot || [...this.#graphs.keys()].some((privilege) => this.hasOn(graph, privilege));
  }

  require(privilege: SystemPrivilege, at?: Position): void {
    if (!this.has(privilege)) throw this.lacks(describePermit({ level: "system", privilege }), at);
  }

  requireOn(graph: string, privilege: GraphPrivilege, at?: Position): void {
    if (!this.hasOn(graph, privilege)) throw this.lacks(describePermit({ level: "graph", privilege, graph }), at);
  }

  /** Whether row rules stand between the user and the graph, or with `*` any graph. */
  isRuledOn(graph: string): boolean {
    return graph === EVERY ? this.ruleBook.digests.size > 0 : this.ruleBook.digests.has(graph);
  }

  /** A rule sees the whole graph and can open all of it, so it is only for those who may read all of it. */
  managesRulesOn(graph: string): boolean {
    return this.hasOn(graph, "ALTER_SCHEMA") && this.hasOn(graph, "READ") && this.properties.allowsAllOf("read", graph);
  }

  /** For what works on all of a graph's elements at once. `action` starts a sentence. */
  requireNoRulesOn(graph: string, action: string): void {
    if (!this.isRuledOn(graph)) return;
    throw new HopgateError("FORBIDDEN", `${action} would pass by the row rules of "${graph}", so only root can do it.`);
  }

  /** For every way in but the typed schema. */
  requireAllApis(): void {
    if (atLevel(this.permits, "api").length === 0) return;
    const message = `The user "${this.username}" is limited to the typed API, which is at /graphql/GRAPH.`;
    throw new HopgateError("FORBIDDEN", message);
  }

  isOrHas({ type, name }: Grantee): boolean {
    return type === "user" ? this.username === name : this.#policies().includes(name);
  }

  #policies(): string[] {
    return [...new Set(atLevel(this.permits, "policy").map(({ policy }) => policy))].sort();
  }

  lacks(what: string, at?: Position): HopgateError {
    return new HopgateError("FORBIDDEN", `The user "${this.username}" lacks ${what}.`, at);
  }

  /** Undefined if every property of the graph may be read and written. The same graph gives the same view. */
  viewOf(graph: GraphDefinition): GraphView | undefined {
    if (this.isRoot) return undefined;
    if (!this.#views.has(graph)) {
      const isWhole = this.properties.allowsAllOf("write", graph.name);
      this.#views.set(graph, isWhole ? undefined : new GraphView(graph, this.properties));
    }
    return this.#views.get(graph);
  }

  /** For work on stored elements. Without `READ`, only the properties that a rule lists can be read. */
  storedViewOf(graph: GraphDefinition): GraphView | undefined {
    if (this.hasOn(graph.name, "READ")) return this.viewOf(graph);
    const view = this.#blindViews.get(graph) ?? new GraphView(graph, this.properties.withoutDefaultRead());
    this.#blindViews.set(graph, view);
    return view;
  }

  /** Empty if everything in the graph can be read. Otherwise, equal only where the same can be read. */
  sightOf(graph: string): string {
    const properties = this.rulesOn(graph).signatureOn(graph);
    if (!this.isRuledOn(graph)) return properties;
    return JSON.stringify([properties, this.ruleBook.digests.get(graph) ?? this.ruleBook.key, this.#policies()]);
  }

  /** The property rules, given whether the user may read this graph at all. */
  rulesOn(graph: string): PropertyRules {
    return this.hasOn(graph, "READ") ? this.properties : this.properties.withoutDefaultRead();
  }
}
