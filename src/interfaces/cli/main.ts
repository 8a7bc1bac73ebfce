#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { BAD_USAGE, exitCodeOf, reportFailure } from "./failure.js";

interface Entry {
  readonly summary: string;
  load(): Promise<Command>;
}

/** Only the command that is named is loaded, since most bring the whole engine with them. */
const COMMANDS: Readonly<Record<string, Entry>> = {
  serve: {
    summary: "serve the graphs of a store as GraphQL, with a console",
    load: async () => (await import("./serve.js")).serveCommand(),
  },
  query: {
    summary: "run statements in GQL or UQL, and print the result",
    load: async () => (await import("./query.js")).queryCommand(),
  },
  shell: {
    summary: "run statements as you type them",
    load: async () => (await import("./shell.js")).shellCommand(),
  },
  import: {
    summary: "load files or Postgres tables into a graph: all of their rows, or none",
    load: async () => (await import("./import.js")).importCommand(),
  },
  export: {
    summary: "write a graph, as of one moment, in a form that import reads back",
    load: async () => (await import("./export.js")).exportCommand(),
  },
  migrate: {
    summary: "run the files of a directory that the store has not had",
    load: async () => (await import("./migrate.js")).migrateCommand(),
  },
  schema: {
    summary: "print the typed GraphQL schema of a graph, for code generators",
    load: async () => (await import("./schema.js")).schemaCommand(),
  },
  login: {
    summary: "log in to a gateway, and print the token",
    load: async () => (await import("./login.js")).loginCommand(),
  },
};

const EXAMPLES = `
Examples:
  hopgate serve
  hopgate import --graph social people.csv knows.csv
  hopgate query --graph social "MATCH (n) RETURN count(n)"
  hopgate query --help`;

async function programFor(words: readonly string[]): Promise<Command> {
  const { version, description } = createRequire(import.meta.url)("hopgate/package.json");
  const program = new Command("hopgate").description(description).version(version).addHelpText("after", EXAMPLES);
  const named = words.find((word) => word !== "help");
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = name === named ? await load() : new Command(name);
    program.addCommand(command.description(summary).exitOverride());
  }
  return program.enablePositionalOptions().exitOverride();
}

// Otherwise GraphQL checks every type that it meets against other copies of itself, on each request.
process.env.NODE_ENV ??= "production";

try {
  await (await programFor(process.argv.slice(2))).parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has printed the help, the version or its complaint.
    process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
  } else {
    reportFailure(error);
    process.exitCode = exitCodeOf(error);
  }
}
