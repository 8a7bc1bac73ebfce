/** Names that differ only in letter case, blanks and punctuation between words mean the same column. */
export function looseName(name: string): string {
  return name.toLowerCase().replace(/(?<=.)[\s_-]+/g, "");
}
