import { createInterface } from "node:readline";
import { Command } from "commander";
import { HopgateError } from "../../model/errors/error.js";
import { ask } from "./connection/operations.js";
import { UsageError } from "./failure.js";
import { interruption } from "./interruption.js";

const LOGIN = `mutation ($username: String!, $password: String!) {
  login(username: $username, password: $password) { token }
}`;

const EXAMPLES = `
The password is asked for, or is the first line of standard input.

Example:
  export HOPGATE_TOKEN=$(hopgate login --url http://127.0.0.1:4000/graphql --user root)`;

export function loginCommand(): Command {
  return new Command("login")
    .requiredOption("--url <gateway>", "the gateway")
    .option("--user <name>", "the user", "root")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run({ url, user: username }: { readonly url: string; readonly user: string }): Promise<void> {
  const variables = { username, password: await readPassword(username) };
  const remote = { url, signal: interruption() };
  const { login } = await ask<{ login: { token: string } }>(remote, { query: LOGIN, variables });
  console.log(login.token);
}

/** With no output, readline edits the line and echoes none of it. */
function readPassword(username: string): Promise<string> {
  const terminal = process.stdin.isTTY === true;
  const lines = createInterface({ input: process.stdin, terminal });
  if (terminal) process.stderr.write(`Password for ${username}: `);
  return new Promise<string>((resolve, reject) => {
    lines.once("line", resolve);
    lines.once("SIGINT", () => reject(new HopgateError("CANCELLED", "Interrupted.")));
    lines.once("close", () => reject(new UsageError("No password was given.")));
  }).finally(() => {
    lines.close();
    if (terminal) process.stderr.write("\n");
  });
}
