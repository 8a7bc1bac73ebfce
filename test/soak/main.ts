/** Runs many clients against a gateway and a Postgres of its own, and fails on an error, a leak or a wrong answer. */
import { setTimeout as sleep } from "node:timers/promises";
import { inspect, parseArgs } from "node:util";
import { GatewayProcess } from "../servers/gateway-process.js";
import { eventually, PostgresServer, queryAt } from "../servers/postgres-server.js";
import { Client, SETUP } from "./workload.js";

const MEBIBYTE = 2 ** 20;
const TOLERATED_GROWTH_BYTES = 48 * MEBIBYTE;
/** Three pools of 16, one for health checks and one that listens. */
const MOST_CONNECTIONS = 50;
const IDLE_GAUGES = ["requests_running", "requests_queued", "subscriptions_open", "statement_memory_bytes"];

const { values } = parseArgs({
  options: { seconds: { type: "string", default: "300" }, clients: { type: "string", default: "64" } },
});
const [seconds, clientCount] = [Number(values.seconds), Number(values.clients)];
if (!(seconds >= 8 && clientCount >= 1)) throw new Error("Give --seconds of 8 or more, and --clients of 1 or more.");

const counts = new Map<string, number>();
const problems: string[] = [];

async function work(client: Client, until: number) {
  while (Date.now() < until) {
    const { name, act } = client.pick();
    counts.set(name, (counts.get(name) ?? 0) + 1);
    await act().catch((error) => problems.push(`${name}: ${error instanceof Error ? error.message : inspect(error)}`));
  }
}

function connectionsOf(server: PostgresServer) {
  return queryAt(server.url(), "SELECT state FROM pg_stat_activity WHERE application_name = 'hopgate'");
}

async function watch(gateway: GatewayProcess, server: PostgresServer, until: number) {
  const samples: { heap: number; resident: number; connections: number }[] = [];
  while (Date.now() < until) {
    const heap =
      (await gateway.metric("nodejs_heap_size_used_bytes")) + (await gateway.metric("nodejs_external_memory_bytes"));
    const resident = await gateway.metric("process_resident_memory_bytes");
    samples.push({ heap, resident, connections: (await connectionsOf(server)).length });
    await sleep(500);
  }
  return samples;
}

/** The heap rises and falls with each collection, so its lowest points are compared. The first half fills the caches. */
function checkSamples(samples: Awaited<ReturnType<typeof watch>>) {
  const quarters = [0, 1, 2, 3].map((n) => samples.slice((n * samples.length) / 4, ((n + 1) * samples.length) / 4));
  const lowest = (name: "heap" | "resident") =>
    quarters.map((quarter) => Math.min(...quarter.map((each) => each[name])));
  for (const name of ["heap", "resident"] as const) {
    console.log(`Lowest ${name} MiB in each quarter: ${lowest(name).map((bytes) => Math.round(bytes / MEBIBYTE))}`);
  }
  const [, , third, fourth] = lowest("heap");
  if (!(fourth - third < TOLERATED_GROWTH_BYTES)) problems.push("The heap grows.");
  const connections = Math.max(...samples.map((each) => each.connections));
  console.log(`Most connections to Postgres: ${connections}`);
  if (connections > MOST_CONNECTIONS) problems.push("There are more connections than the pools allow.");
}

async function checkIdle(gateway: GatewayProcess, server: PostgresServer) {
  for (const name of IDLE_GAUGES) {
    if ((await gateway.metric(`hopgate_${name}`)) !== 0) throw new Error(`hopgate_${name} is not back at 0.`);
  }
  if ((await connectionsOf(server)).some(({ state }) => state !== "idle"))
    throw new Error("A connection is still held.");
}

async function soak(gateway: GatewayProcess, server: PostgresServer) {
  await gateway.rows(SETUP);
  const clients = Array.from({ length: clientCount }, (_, number) => new Client(gateway, number));
  const until = Date.now() + 1000 * seconds;
  const [samples] = await Promise.all([watch(gateway, server, until), ...clients.map((client) => work(client, until))]);
  console.table(Object.fromEntries(counts));
  checkSamples(samples);
  await eventually(() => checkIdle(gateway, server), 20_000).catch((error) => problems.push(error.message));

  const [[stored]] = await gateway.rows("MATCH (p:person) RETURN sum(p.visits)", { graph: "town" });
  const acknowledged = clients.reduce((sum, { visits }) => sum + visits, 0);
  if (stored !== acknowledged) problems.push(`${acknowledged} increments were acknowledged, and ${stored} are stored.`);
  gateway.child.kill("SIGTERM");
  if ((await gateway.command.status) !== 0) problems.push("The gateway did not exit with 0.");
  if (gateway.command.stderr) problems.push(`The gateway logged: ${gateway.command.stderr.slice(0, 2000)}`);
}

const server = await PostgresServer.create();
try {
  const gateway = await GatewayProcess.start(server.url(), ["--log-level", "error"], {
    NODE_OPTIONS: "--max-old-space-size=512",
  });
  await soak(gateway, server).finally(() => gateway.kill());
} finally {
  await server.remove();
}
console.log(
  problems.length === 0
    ? "The soak passed."
    : `${problems.length} problems:\n${[...new Set(problems)].slice(0, 20).join("\n")}`,
);
process.exitCode = problems.length === 0 ? 0 : 1;
