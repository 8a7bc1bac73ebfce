export interface Position {
  readonly line: number;
  /** In code points, from 1. */
  readonly column: number;
}

export interface GraphqlError {
  readonly message: string;
  readonly extensions?: { readonly code?: string } & Partial<Position>;
}

/** An error of the gateway with its code, or one that kept a request from it. */
export class Failure extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly at?: Position,
  ) {
    super(message);
  }

  static fromGraphql({ message, extensions = {} }: GraphqlError): Failure {
    const { code = "ERROR", line, column } = extensions;
    return new Failure(code, message, line && column ? { line, column } : undefined);
  }

  static from(error: unknown): Failure {
    if (error instanceof Failure) return error;
    return new Failure("ERROR", error instanceof Error ? error.message : String(error));
  }
}

/** A handler for `catch` that does without a privilege, and passes any other error on. */
export function ifForbidden<T>(fallback: () => T): (error: unknown) => T {
  return (error) => {
    if (Failure.from(error).code === "FORBIDDEN") return fallback();
    throw error;
  };
}
