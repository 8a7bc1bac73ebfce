/** A value as it is typed after a flag, so that advice can be pasted. */
export function shellWord(text: string): string {
  if (/^[\p{L}\d_./:=,-]+$/u.test(text)) return text;
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}
