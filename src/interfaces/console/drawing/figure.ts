/** What a board draws. Identifiers are unique among nodes and edges together. */
export interface Figure {
  readonly nodes: readonly { id: string; label: string; colour: string; size: number }[];
  readonly edges: readonly { id: string; label: string; source: string; target: string }[];
  /** The length that an edge would like to have. */
  readonly edgeLength: number;
}
