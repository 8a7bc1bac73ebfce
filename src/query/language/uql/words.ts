/** UQL's grammar takes any name for a statement or a method. These are the ones that an editor offers. */
export const UQL_STATEMENTS =
  "find ab autonet khop spread algo insert upsert update delete create alter drop show".split(" ");

/** The commonest first. */
export const UQL_METHODS = `nodes edges src dest depth shortest direction node_filter edge_filter no_circle path_ascend
  path_descend limit into overwrite set detach params stream stats write graph schema property index job node_schema
  edge_schema node_property edge_property node_index edge_index n e re le nf`.split(/\s+/);
