import { DECLARATION_KEY, parseDeclaration } from "../declaration.js";
import { parseJson } from "../exact-json.js";
import { placed } from "../place.js";
import type { Progress } from "./input.js";
import { objectOf } from "./json-element.js";
import { type ObjectRow, openObjects, openRecords } from "./objects.js";
import type { Outline } from "./outline.js";
import type { Intent, Reading, Source } from "./source.js";
import type { TextFile, TextLine } from "./text-file.js";

const DECLARATION = new RegExp(String.raw`^\{\s*"${DECLARATION_KEY}"\s*:(.*)\}$`, "s");

export async function openJsonLines(file: TextFile, intent: Intent, reading: Reading): Promise<Outline | Source> {
  const { name } = file;
  const first = await firstLineOf(file);
  const [, json] = DECLARATION.exec(first?.text ?? "") ?? [];
  async function* rows(action?: Progress["action"]): AsyncGenerator<ObjectRow[]> {
    for await (const lines of file.lines(action)) {
      const kept = json === undefined ? lines : lines.filter(({ line }) => line !== first?.line);
      yield kept.map(({ line, text }) => ({ line, read: () => objectOf(parseJson(text)), text: () => text }));
    }
  }
  if (json === undefined) return openRecords({ name, rows }, intent, reading);
  const declaration = (() => {
    try {
      return parseDeclaration(json);
    } catch (error) {
      throw placed(error, { file: name, line: first?.line ?? 1 });
    }
  })();
  return openObjects({ name, rows, declaration }, intent.kind, intent.label, reading);
}

async function firstLineOf(file: TextFile): Promise<TextLine | undefined> {
  for await (const [first] of file.lines()) if (first) return first;
  return undefined;
}
