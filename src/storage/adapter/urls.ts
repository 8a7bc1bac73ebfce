export const DEFAULT_STORAGE = "embedded:.hopgate";

export function isEmbedded(url: string): boolean {
  return /^embedded:./.test(url);
}
