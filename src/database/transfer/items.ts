/** Several items in one cell. Gremlin and Neo4j put semicolons between them, and `\;` is one within an item. */
const SEPARATOR = /(?<!\\);/;

export function splitItems(text: string): string[] {
  if (!text.includes(";")) return [text];
  return text.split(SEPARATOR).map((item) => item.replaceAll("\\;", ";"));
}

/** Labels that semicolons would not keep apart are written as JSON. */
export function joinLabels(labels: readonly string[]): string {
  return labels.some((label) => /[;\\]|^[[:]/.test(label)) ? JSON.stringify(labels) : labels.join(";");
}

export function splitLabels(text: string): string[] {
  return (text.startsWith('["') ? jsonLabels(text) : undefined) ?? splitItems(text).filter((label) => label !== "");
}

function jsonLabels(text: string): string[] | undefined {
  try {
    return (JSON.parse(text) as unknown[]).map(String);
  } catch {
    return undefined;
  }
}
