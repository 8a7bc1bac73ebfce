import { once } from "node:events";
import { Command, InvalidArgumentError, Option } from "commander";
import { MEBIBYTE } from "../../model/limits/declarations.js";
import { isEmbedded } from "../../storage/adapter/urls.js";
import { DEFAULT_HOST, DEFAULT_PORT, serve } from "../graphql/serve.js";
import { createDemoOnFirstStart, demoHint } from "./demo.js";
import { interruption } from "./interruption.js";
import { limitOptions, limitsFromFlags } from "./limit-options.js";
import { type LoginFlags, loginOptions, loginOptionsOf } from "./login-options.js";
import { type OperationFlags, operationOptions, operationOptionsOf } from "./operation-options.js";
import { each, numberBetween, wholeNumberBetween } from "./options.js";
import { openDatabase, type StorageFlags, withStorageOptions } from "./target.js";

interface ServeFlags extends StorageFlags, LoginFlags, OperationFlags {
  readonly port: number;
  readonly host: string;
  readonly cacheSize?: number;
  readonly snapshot?: "auto" | "always";
  readonly projectionMemory?: number;
  readonly corsOrigin?: readonly string[];
  readonly allowHost?: readonly string[];
  readonly strictFilters?: boolean;
}

export function serveCommand(): Command {
  const command = withStorageOptions(new Command("serve"))
    .option("--port <number>", "the port; 0 takes a free one", wholeNumberBetween(0, 65535), DEFAULT_PORT)
    .option("--host <address>", "the address to listen on; only loopback until root has a password", DEFAULT_HOST)
    .option(
      "--cache-size <MiB>",
      "the memory for the snapshot that statements run on; 0 keeps none",
      numberBetween(0, 2 ** 30),
    )
    .addOption(new Option("--snapshot <when>", "when reads run on it: by cost, or always").choices(["auto", "always"]))
    .option("--projection-memory <MiB>", "the memory for projections", numberBetween(0, 2 ** 30))
    .option("--cors-origin <origin>", "let the pages of this origin call the gateway (repeatable)", each(parseOrigin))
    .option("--allow-host <name>", "accept this name in the Host header (repeatable)", each(parseHostName))
    .option("--strict-filters", "refuse a bulk write whose filter lost a condition to a variable that was not sent")
    .addHelpText(
      "after",
      "\nHOPGATE_ROOT_PASSWORD gives root its first password.\n\nExample:\n  hopgate serve --storage postgres://app@localhost/graphs --port 8080",
    )
    .action(run);
  for (const option of [...loginOptions(), ...operationOptions(), ...limitOptions()]) command.addOption(option);
  return command;
}

function parseOrigin(text: string): string {
  const origin = URL.canParse(text) ? new URL(text).origin : "null";
  if (origin === "null") throw new InvalidArgumentError("An origin looks like https://app.example.");
  return origin;
}

function parseHostName(text: string): string {
  if (/^([\w.-]+|\[[\da-f:]+\])$/i.test(text)) return text.toLowerCase();
  throw new InvalidArgumentError("A host name looks like graphs.example, with no scheme or port.");
}

function bytesIn(mebibytes: number | undefined): number | undefined {
  return mebibytes === undefined ? undefined : Math.round(mebibytes * MEBIBYTE);
}

async function run(flags: ServeFlags): Promise<void> {
  const interrupted = interruption();
  const [cacheBytes, memoryBudget] = [bytesIn(flags.cacheSize), bytesIn(flags.projectionMemory)];
  const database = await openDatabase(flags, {
    ...limitsFromFlags(flags),
    ...operationOptionsOf(flags),
    cacheBytes,
    snapshot: flags.snapshot,
    memoryBudget,
  });
  const { logger } = database.monitor;
  try {
    const hasDemo = isEmbedded(flags.storage) && (await createDemoOnFirstStart(database, interrupted));
    const gateway = await serve(database, {
      ...loginOptionsOf(flags),
      rootPassword: process.env.HOPGATE_ROOT_PASSWORD || undefined,
      host: flags.host,
      port: flags.port,
      publicMetrics: flags.publicMetrics,
      corsOrigins: flags.corsOrigin,
      allowedHosts: flags.allowHost,
      strictFilters: flags.strictFilters,
    });
    console.log(`Hopgate is serving ${gateway.url}`);
    if (hasDemo) console.log(demoHint(gateway.url));
    logger.info({ url: gateway.url }, "serving");
    if (!interrupted.aborted) await once(interrupted, "abort");
    logger.info({}, "stopping");
    await gateway.close();
  } finally {
    await database.close();
  }
}
