import { type ErrorCode, HopgateError, type Position } from "../../../model/errors/error.js";
import type { Limits } from "../../../model/limits/declarations.js";
import type { Language } from "../../../model/values/language.js";
import { fromStoredJson, toStoredJson } from "../../../model/values/stored-json.js";
import type { Json, Value } from "../../../model/values/value.js";
import type { Parsed } from "../parse.js";

export interface Assignment {
  readonly text: string;
  readonly language: Language | undefined;
  readonly limits: Limits;
}

type Holder = Record<string, unknown>;

/** A copy between threads keeps shared parts shared, but no class. So each value of one goes as JSON, beside its place. */
export type Answer =
  | { readonly parsed: Parsed; readonly values: readonly (readonly [Holder, string, Json])[] }
  | { readonly code?: ErrorCode; readonly message: string; readonly at?: Position };

export function answerOf(parsed: Parsed): Answer {
  const values: [Holder, string, Json][] = [];
  const pending: object[] = [parsed];
  for (let holder = pending.pop(); holder; holder = pending.pop()) {
    for (const [key, part] of Object.entries(holder)) {
      if (typeof part !== "object" || part === null) continue;
      if (Array.isArray(part) || part.constructor === Object) pending.push(part);
      else values.push([holder as Holder, key, toStoredJson(part as Value)]);
    }
  }
  for (const [holder, key] of values) holder[key] = null;
  return { parsed, values };
}

export function failureOf(error: unknown): Answer {
  if (error instanceof HopgateError) return { code: error.code, message: error.message, at: error.at };
  return { message: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}

export function parsedIn(answer: Answer): Parsed {
  if (!("parsed" in answer))
    throw answer.code ? new HopgateError(answer.code, answer.message, answer.at) : new Error(answer.message);
  for (const [holder, key, json] of answer.values) holder[key] = fromStoredJson(json);
  return answer.parsed;
}
