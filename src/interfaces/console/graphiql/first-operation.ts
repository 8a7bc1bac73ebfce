import { answersOfEndpoint } from "./endpoint.js";

const STATEMENT = `# Run GQL or UQL with "query".
# The mutation "execute" writes, and the
# subscription "stream" sends many rows.
{
  query(text: "SHOW GRAPH") {
    tables {
      columns
      rows
    }
  }
}
`;

const HINT = "# This schema is made from the graph's own.\n# Ctrl-Space completes its fields.\n";
const ROOT_FIELDS = "{ __schema { queryType { fields { name type { ofType { fields { name } } } } } } }";

interface Field {
  readonly name: string;
  readonly type: { readonly ofType: { readonly fields: readonly { readonly name: string }[] | null } | null };
}

/** What GraphiQL shows when it is first opened on an endpoint. */
export async function firstOperation(isTyped: boolean, signal: AbortSignal): Promise<string> {
  if (!isTyped) return STATEMENT;
  type Data = { __schema: { queryType: { fields: Field[] } } };
  for await (const { data } of answersOfEndpoint<Data>({ query: ROOT_FIELDS }, { signal })) {
    const connections = data?.__schema.queryType.fields.filter(isConnection) ?? [];
    const field = connections.find(({ name }) => !name.startsWith("default")) ?? connections[0];
    if (field) return `${HINT}{\n  ${field.name}(first: 5) {\n    totalCount\n    nodes {\n      _id\n    }\n  }\n}\n`;
  }
  return HINT;
}

function isConnection({ type }: Field): boolean {
  return type.ofType?.fields?.some(({ name }) => name === "nodes") ?? false;
}
