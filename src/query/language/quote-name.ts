/** A name as a statement spells it. */
export function quoteName(name: string): string {
  if (/^[\p{L}_][\p{L}\d_]*$/u.test(name)) return name;
  return `\`${name.replaceAll("\\", "\\\\").replaceAll("`", "``")}\``;
}
