import { type ChildProcess, execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import postgres from "postgres";
import { accountFor, makePrivateDirectory } from "../../adapters/postgres/embedded/account.js";
import { prepareBinaries } from "../../adapters/postgres/embedded/binaries.js";

export const run = promisify(execFile);

/** Where a program of Postgres or PgBouncer is installed, if it is. */
export function findProgram(name: string): string | undefined {
  const debian = "/usr/lib/postgresql";
  const directories = [
    ...(existsSync(debian) ? readdirSync(debian).map((version) => join(debian, version, "bin")) : []).reverse(),
    spawnSync("pg_config", ["--bindir"], { encoding: "utf8" }).stdout?.trim(),
    ...(process.env.PATH ?? "").split(delimiter),
    "/usr/sbin",
  ];
  return directories.flatMap((directory) => (directory ? join(directory, name) : [])).find(existsSync);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Tries until `attempt` no longer throws. */
export async function eventually<T>(attempt: () => T | Promise<T>, timeoutMs = 60_000): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

export async function queryAt(url: string, text: string) {
  const sql = postgres(url, { max: 1, onnotice: () => {} });
  try {
    return [...(await sql.unsafe(text))];
  } finally {
    await sql.end({ timeout: 1 });
  }
}

export function isRunning(child: ChildProcess | undefined): child is ChildProcess {
  return child !== undefined && child.exitCode === null && child.signalCode === null;
}

export async function endProcess(child: ChildProcess | undefined, signal: NodeJS.Signals) {
  if (!isRunning(child)) return;
  const exited = once(child, "exit");
  child.kill(signal);
  await exited;
}

/** A Postgres of a test's own, on loopback, which it may stop and kill. Debian's is used if it is installed. */
export class PostgresServer {
  readonly home = mkdtempSync(join(tmpdir(), "hopgate-server-"));
  readonly #account = { ...accountFor(), cwd: "/" };
  readonly #data = join(this.home, "data");
  readonly #binaries: string;
  #process: ChildProcess | undefined;
  #databases = 0;
  #copies = 0;

  private constructor(readonly port: number) {
    chmodSync(this.home, 0o755);
    const installed = findProgram("initdb");
    this.#binaries = installed ? dirname(installed) : prepareBinaries(this.#account, this.home);
    makePrivateDirectory(this.#account, this.#data);
  }

  static async create() {
    const server = new PostgresServer(await freePort());
    const flags = ["-D", server.#data, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"];
    await run(join(server.#binaries, "initdb"), flags, server.#account);
    await server.start();
    return server;
  }

  url(database = "postgres") {
    return `postgres://postgres@127.0.0.1:${this.port}/${database}`;
  }

  async newDatabase() {
    const name = `store${++this.#databases}`;
    await queryAt(this.url(), `CREATE DATABASE ${name}`);
    return name;
  }

  /** After a kill, the new server exits for as long as a process of the old one is left. */
  async start() {
    const settings = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "max_connections=200"];
    const flags = ["-D", this.#data, "-p", String(this.port), ...settings.flatMap((setting) => ["-c", setting])];
    await eventually(() => {
      if (!isRunning(this.#process)) {
        this.#process = spawn(join(this.#binaries, "postgres"), flags, { ...this.#account, stdio: "ignore" });
      }
      return queryAt(this.url(), "SELECT 1");
    });
  }

  stop() {
    return endProcess(this.#process, "SIGINT");
  }

  /** `kill -9` of the server and each of its processes. */
  async kill() {
    const children = await queryAt(this.url(), "SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()");
    const exited = endProcess(this.#process, "SIGKILL");
    for (const { pid } of children) {
      try {
        process.kill(pid, "SIGKILL");
      } catch {
        // It has noticed the server's death, and left by itself.
      }
    }
    await exited;
  }

  /** A streaming replica, made from a copy of the stopped server, which needs no other program. */
  async startReplica() {
    const replica = new PostgresServer(await freePort());
    await this.stop();
    await run("cp", ["-Rp", `${this.#data}/.`, replica.#data], this.#account);
    writeFileSync(join(replica.#data, "standby.signal"), "");
    const source = `primary_conninfo = 'host=127.0.0.1 port=${this.port} user=postgres'\n`;
    writeFileSync(join(replica.#data, "postgresql.auto.conf"), source);
    await this.start();
    await replica.start();
    return replica;
  }

  /** Copies the stopped server's directory, and returns how to go back to that copy, at the same address. */
  async copyDirectory() {
    const copy = join(this.home, `copy${++this.#copies}`);
    await this.stop();
    makePrivateDirectory(this.#account, copy);
    await run("cp", ["-Rp", `${this.#data}/.`, copy], this.#account);
    await this.start();
    return () => this.#restartFrom(copy);
  }

  /** Like {@link copyDirectory}, by a base backup of the running server. */
  async takeBaseBackup() {
    const copy = join(this.home, `copy${++this.#copies}`);
    makePrivateDirectory(this.#account, copy);
    const flags = ["-D", copy, "-d", this.url(), "--checkpoint=fast", "--no-sync"];
    await run(findProgram("pg_basebackup") ?? "", flags, this.#account);
    return () => this.#restartFrom(copy);
  }

  /** Promotes a replica of this server, which is down, and has it take this one's address. */
  async failOverTo(replica: PostgresServer) {
    await queryAt(replica.url(), "SELECT pg_promote()");
    await replica.stop();
    await this.#restartFrom(replica.#data);
  }

  async #restartFrom(directory: string) {
    await this.stop();
    await run("find", [this.#data, "-mindepth", "1", "-delete"], this.#account);
    await run("cp", ["-Rp", `${directory}/.`, this.#data], this.#account);
    await this.start();
  }

  async remove() {
    await endProcess(this.#process, "SIGQUIT");
    rmSync(this.home, { recursive: true, force: true });
  }
}
