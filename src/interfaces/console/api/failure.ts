export interface Position {
  readonly line: number;
  /** In code points, from 1. */
  readonly column: number;
}

export type WriteCounts = Readonly<Record<`${"nodes" | "edges"}${"Inserted" | "Updated" | "Deleted"}`, number>>;

/** What a script that failed has left behind. */
export interface ScriptTrace {
  /** Each reaches to the start of the next statement. */
  readonly committed: readonly { readonly from: Position; readonly to: Position }[];
  readonly counts?: WriteCounts;
  readonly stoppedAt: Position;
  /** How many chained methods of the statement that failed were applied. */
  readonly appliedMethods: number;
  readonly stoppedJob?: { readonly id: string; readonly type: string };
  readonly graph: string;
}

interface Details {
  readonly script?: ScriptTrace;
  /** What an import had guessed by then. */
  readonly notes?: readonly string[];
}

export interface GraphqlError {
  readonly message: string;
  readonly extensions?: { readonly code?: string } & Partial<Position> & Details;
}

/** An error of the gateway with its code, or one that kept a request from it. */
export class Failure extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly at?: Position,
    readonly details: Details = {},
  ) {
    super(message);
  }

  /** Whether a request that ends like this may have committed all the same. */
  get leavesDoubt(): boolean {
    return this.code === "UNREACHABLE" || this.code === "COMMIT_UNKNOWN";
  }

  static fromGraphql({ message, extensions = {} }: GraphqlError): Failure {
    const { code = "ERROR", line, column, ...details } = extensions;
    return new Failure(code, message, line && column ? { line, column } : undefined, details);
  }

  static from(error: unknown): Failure {
    if (error instanceof Failure) return error;
    return new Failure("ERROR", error instanceof Error ? error.message : String(error));
  }
}

export function unreachable(): Failure {
  return new Failure("UNREACHABLE", "The gateway cannot be reached. Check that it is running.");
}

/** A handler for `catch` that does without a privilege, and passes any other error on. */
export function ifForbidden<T>(fallback: () => T): (error: unknown) => T {
  return (error) => {
    if (Failure.from(error).code === "FORBIDDEN") return fallback();
    throw error;
  };
}
