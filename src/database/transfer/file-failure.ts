import { HopgateError } from "../../model/errors/error.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or directory",
  EISDIR: "it is a directory",
  ENOTDIR: "a part of the path is not a directory",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
  EPIPE: "its reader has left",
  Z_BUF_ERROR: "the gzip data is cut short",
  Z_DATA_ERROR: "the gzip data is damaged",
};

/** An error of the file system, in words for the user. Any other stays as it is. */
export function fileFailure(action: "read" | "write", file: string, error: unknown): unknown {
  const { code = "", errno, message } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  return new HopgateError("INVALID_VALUE", `Cannot ${action} ${file}: ${REASONS[code] ?? message}.`);
}
