import type { Json } from "../../model/values/value.js";
import type { Transaction } from "../../storage/adapter/contract.js";

const KEY_DIGITS = 15;

/** Numbers as a key. They have one width, so that keys sort by them and none is the start of another. */
export function numericKey(...numbers: readonly (string | number)[]): string {
  return numbers.map((number) => String(number).padStart(KEY_DIGITS, "0")).join("/");
}

export function isKeyNumber(text: string): boolean {
  return text.length <= KEY_DIGITS && /^\d+$/.test(text);
}

/** A collection of stored documents whose bodies are all a `T`, which must be plain JSON. */
export class Collection<T> {
  constructor(private readonly name: string) {}

  async get(transaction: Transaction, key: string, signal: AbortSignal): Promise<T | undefined> {
    const documents = await transaction.readDocuments(this.name, key, signal);
    return documents.find((document) => document.key === key)?.body as T | undefined;
  }

  async all(transaction: Transaction, signal: AbortSignal): Promise<T[]> {
    const documents = await transaction.readDocuments(this.name, "", signal);
    return documents.map(({ body }) => body as T);
  }

  set(transaction: Transaction, key: string, body: T, signal: AbortSignal): Promise<void> {
    return transaction.saveDocument(this.name, key, body as Json, signal);
  }

  delete(transaction: Transaction, key: string, signal: AbortSignal): Promise<void> {
    return transaction.saveDocument(this.name, key, undefined, signal);
  }
}
