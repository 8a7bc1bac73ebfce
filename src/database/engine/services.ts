import type { Admission } from "../../model/limits/admission.js";
import type { Limits } from "../../model/limits/declarations.js";
import type { MemoryPool } from "../../model/limits/memory.js";
import type { CommandContext, CommandParts } from "../commands/context.js";
import type { Monitor } from "../monitoring/monitor.js";
import type { QueryCache } from "./query-cache.js";

/** What all the requests to one database share. Only the engine sees it whole. */
export interface Services extends CommandParts, Pick<CommandContext, "adapter" | "jobs"> {
  readonly limits: Limits;
  readonly admission: Admission;
  readonly memory: MemoryPool;
  readonly monitor: Monitor;
  readonly queries: QueryCache;
  readonly forcesSnapshot: boolean;
}
