/** `npm run bench`: runs Hopgate and its peers on the same work, and prints the table of docs/performance.md. */

import { mkdirSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import postgres from "postgres";
import { startEmbedded } from "../adapters/postgres/embedded/index.js";
import { numberBetween } from "../src/interfaces/cli/options.js";
import { Child } from "./processes.js";
import { cellsOf, figure, type Line, markdownTable } from "./report.js";
import { algorithms } from "./rows/algorithms.js";
import { reads, throughput } from "./rows/reads.js";
import type { Row } from "./rows/row.js";
import { rowRules } from "./rows/row-rules.js";
import { importing, memory, scale } from "./rows/size.js";
import { socialOpen, socialTyped, socialUncached, socialWrites } from "./rows/social.js";
import { socialLoading, socialScale } from "./rows/social-loading.js";
import { cold, patterns, traversals } from "./rows/traversals.js";
import { type Settings, Site } from "./site.js";

const USUAL_ROWS = {
  social: socialTyped,
  "social-open": socialOpen,
  "social-writes": socialWrites,
  "social-uncached": socialUncached,
  "social-loading": socialLoading,
  import: importing,
  traversals,
  patterns,
  cold,
  reads,
  throughput,
  "row-rules": rowRules,
  algorithms,
  memory,
};
const LARGE_ROWS = { "social-scale": socialScale, scale };
const ROWS: Readonly<Record<string, Row>> = { ...USUAL_ROWS, ...LARGE_ROWS };

interface Flags extends Settings {
  readonly rows: readonly string[];
  readonly large?: boolean;
  readonly storage?: string;
  readonly build: boolean;
}

async function describeMachine(storage: string): Promise<string> {
  const sql = postgres(storage);
  const [row] = await sql`SHOW server_version`.finally(() => sql.end());
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${figure(totalmem() / 2 ** 30)} GiB`;
  return `${machine}, Node ${process.versions.node}, Postgres ${row?.server_version}`;
}

async function run(flags: Flags): Promise<void> {
  if (flags.build) await new Child("npm", ["run", "build"]).finish();
  mkdirSync(flags.data, { recursive: true });
  const server = flags.storage ? undefined : await startEmbedded(join(flags.data, "postgres"));
  const site = new Site(flags, flags.storage ?? server?.url ?? "");
  const lines: Line[] = [];
  const report = (line: Line): void => {
    lines.push(line);
    console.error(cellsOf(line).filter(Boolean).join(" | "));
  };
  try {
    for (const name of new Set([...flags.rows, ...(flags.large ? Object.keys(LARGE_ROWS) : [])]))
      await ROWS[name]?.(site, report);
    const sizes = `${flags.people.toLocaleString("en-US")} people, ${flags.edges.toLocaleString("en-US")} edges`;
    console.log(`\n${sizes}; ${await describeMachine(site.storage)}.\n`);
    console.log(markdownTable(lines));
  } finally {
    await server?.release();
  }
}

await new Command("npm run bench --")
  .addOption(
    new Option("--rows <names...>", "what to measure").choices(Object.keys(ROWS)).default(Object.keys(USUAL_ROWS)),
  )
  .option(
    "--match <pattern>",
    "of those, only the queries and algorithms so named",
    (text) => new RegExp(text, "i"),
    /./,
  )
  .option("--large", "also compare with graphs ten times the size")
  .option("--people <count>", "the size of the social network", numberBetween(100, 100_000), 3000)
  .option("--edges <count>", "the size of the other graphs", numberBetween(2 ** 14, 2 ** 27), 2 ** 20)
  .option("--reuse", "keep what an earlier run on the same Postgres has loaded", false)
  .option("--no-build", "run dist/ as it is")
  .option("--data <directory>", "where files, peers and the Postgres cluster go", join(tmpdir(), "hopgate-bench"))
  .option("--storage <url>", "a scratch Postgres database to use instead of the embedded server")
  .option("--python <path>", "a Python that has igraph", "/usr/bin/python3")
  .action(run)
  .parseAsync();
