/** One question in both languages. One that names `$person` is asked for several people. */
export interface Query {
  readonly gql: string;
  /** For Ladybug, where a node's `_id` is the key `id`. Where it is left out, the text is the same. */
  readonly cypher?: string;
  /** Its rows may come in any order. */
  readonly isUnordered?: boolean;
}

export type Queries = Readonly<Record<string, Query>>;
