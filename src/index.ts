/** `hopgate`: open a database, run statements on it, load files into it, and serve it. */
export type { JwtOptions } from "./database/access/login/jwt.js";
export type { OpenOptions } from "./database/engine/open.js";
export type { Result, Table, TransactionScope } from "./database/engine/request.js";
export type { JobStatus, JobSummary } from "./database/jobs/summary.js";
export type { Logger } from "./database/monitoring/logger.js";
export type { ImportSummary } from "./database/transfer/batch.js";
export type { ExportSummary } from "./database/transfer/export-graph.js";
export type { Handler, HandlerOptions } from "./interfaces/graphql/handler.js";
export type { RunningGateway, ServeOptions } from "./interfaces/graphql/serve.js";
export type { ResolverContext, SchemaExtension } from "./interfaces/graphql/typed/extension/options.js";
export {
  createHandler,
  type Database,
  type ExecuteRequest,
  type ExportRequest,
  exportGraph,
  type ImportRequest,
  importFiles,
  open,
  type StatementRequest,
  type StreamRequest,
  serve,
  type TransactionRequest,
  typedSchema,
} from "./library.js";
export { type ErrorCode, HopgateError, type Position } from "./model/errors/error.js";
export type { Limits } from "./model/limits/declarations.js";
export type { Language } from "./model/values/language.js";
export type { Json } from "./model/values/value.js";
