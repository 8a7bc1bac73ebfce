import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { Command, Option } from "commander";
import type { Interrupted, MigrationFile } from "../../database/engine/migrations/migration.js";
import type { MigrationReport } from "../../database/engine/migrations/migrator.js";
import { fileFailure } from "../../database/transfer/file-failure.js";
import { HopgateError } from "../../model/errors/error.js";
import { ask } from "./connection/operations.js";
import { interruption } from "./interruption.js";
import { timeoutOption } from "./statement-options.js";
import { type TargetFlags, withStorage, withTargetOptions } from "./target.js";
import { visible } from "./wording.js";

interface MigrateFlags extends TargetFlags {
  readonly dryRun?: boolean;
  readonly interrupted?: Interrupted;
  /** In seconds. */
  readonly timeout?: number;
}

const MIGRATE = `mutation ($files: [MigrationFile!]!, $dryRun: Boolean, $interrupted: InterruptedStatement) {
  migrate(files: $files, dryRun: $dryRun, interrupted: $interrupted) { applied warnings } }`;

const EXAMPLES = `
Each file starts on the graph "default", so it opens with USE. A file that has changed since it ran is refused.

Examples:
  hopgate migrate migrations --storage postgres://localhost/app
  hopgate migrate migrations --url http://127.0.0.1:4000 --dry-run`;

export function migrateCommand(): Command {
  const interrupted = new Option("--interrupted <choice>", "what to do with the statement that an earlier run died in");
  const command = new Command("migrate")
    .argument("<directory>", "holds .gql and .uql files, which run in order of name")
    .option("--dry-run", "check the files and list those that would run")
    .addOption(interrupted.choices(["retry", "skip"]))
    .addOption(timeoutOption());
  return withTargetOptions(command).addHelpText("after", EXAMPLES).action(run);
}

async function run(directory: string, flags: MigrateFlags): Promise<void> {
  const { applied, warnings } = await migrate(await filesIn(directory), flags);
  for (const warning of warnings) console.error(`Warning: ${visible(warning)}`);
  for (const name of applied) console.log(`${flags.dryRun ? "Would apply" : "Applied"} ${visible(name)}`);
  if (applied.length === 0) console.log("The store is up to date.");
}

async function migrate(files: readonly MigrationFile[], flags: MigrateFlags): Promise<MigrationReport> {
  const { url, token, dryRun, interrupted, timeout } = flags;
  const signal = interruption();
  if (url === undefined) {
    const timeoutMs = timeout === undefined ? undefined : Math.round(timeout * 1000);
    return withStorage(flags, (database) => database.migrate({ files, dryRun, interrupted, signal }), { timeoutMs });
  }
  const variables = { files, dryRun, interrupted: interrupted?.toUpperCase() };
  return (
    await ask<{ migrate: MigrationReport }>({ url, token, signal }, { query: MIGRATE, variables, mayWrite: !dryRun })
  ).migrate;
}

async function filesIn(directory: string): Promise<MigrationFile[]> {
  const reading = <T>(path: string, read: Promise<T>): Promise<T> =>
    read.catch((error) => Promise.reject(fileFailure("read", path, error)));
  const names = (await reading(directory, readdir(directory))).filter((name) => /^[^.].*\.[gu]ql$/i.test(name));
  if (names.length === 0) throw new HopgateError("INVALID_VALUE", `${directory} holds no .gql or .uql file.`);
  const files: MigrationFile[] = [];
  for (const name of names) {
    const path = join(directory, name);
    files.push({ name, text: decoded(await reading(path, readFile(path)), path) });
  }
  return files;
}

function decoded(bytes: Uint8Array, path: string): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new HopgateError("INVALID_VALUE", `${path} is not in UTF-8.`);
  }
}
