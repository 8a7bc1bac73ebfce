/** Names that differ only in letter case, blanks and punctuation between words mean the same column. */
export function looseName(name: string): string {
  return name.toLowerCase().replace(/(?<=.)[\s_-]+/g, "");
}

/** Whether two names are one noun, either of them perhaps in the plural. */
export function isSameNoun(left: string, right: string): boolean {
  const forms = singularsOf(right);
  return singularsOf(left).some((form) => forms.includes(form));
}

function singularsOf(name: string): string[] {
  const word = looseName(name);
  const endings = [word.replace(/s$/, ""), word.replace(/(?<=[sxh])es$/, ""), word.replace(/ies$/, "y")];
  return [word, ...endings, word.replace(/people$/, "person")];
}
