import { HopgateError } from "hopgate/adapter";

/** What a parameter becomes for the driver: another one, or nothing. */
type Rule = (value: string, name: string) => readonly [name: string, value: string] | undefined;

const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

const ignored: Rule = () => undefined;

function refused(advice: string): Rule {
  return (_value, name) => {
    throw badUrl(`Hopgate does not support the parameter ${name}. ${advice}`);
  };
}

function counting(driverName: string, least: number): Rule {
  return (value, name) => {
    const number = value === "" ? Number.NaN : Number(value);
    if (number >= least && (least === 0 ? Number.isFinite(number) : Number.isInteger(number)))
      return [driverName, value];
    throw badUrl(`${name} must be a ${least === 0 ? "number of seconds" : `whole number of at least ${least}`}.`);
  };
}

function sslMode(value: string): readonly [string, string] {
  if (SSL_MODES.includes(value)) return ["sslmode", value];
  if (value === "no-verify") return ["sslmode", "require"];
  throw badUrl(`sslmode must be one of ${SSL_MODES.join(", ")}.`);
}

function each(names: string, rule: Rule): [string, Rule][] {
  return names.split(" ").map((name) => [name, rule]);
}

/** The parameters of libpq, JDBC, Prisma, pgx and node-postgres. One that promises safety is never just dropped. */
const RULES = new Map<string, Rule>([
  ...each("max connection_limit pool_max_conns", counting("max", 1)),
  ...each("connect_timeout connectTimeout", counting("connect_timeout", 0)),
  ["idle_timeout", counting("idle_timeout", 0)],
  ["keepalives_idle", counting("keep_alive", 0)],
  ["ApplicationName", (value) => ["application_name", value]],
  ["target_session_attrs", (value, name) => (value === "any" ? undefined : [name, value])],
  ["sslmode", sslMode],
  ["requiressl", (value) => (value === "1" ? sslMode("require") : undefined)],
  ...each("gssencmode gssEncMode", (value, name) =>
    value === "require" ? refused("Use sslmode=verify-full.")(value, `${name}=require`) : undefined,
  ),
  ...each("hostaddr service", refused("Name the host in the URL itself.")),
  ["passfile", refused("Set PGPASSFILE.")],
  ...each("sslpassword sslidentity", refused("Give sslcert, and an sslkey that is not encrypted.")),
  ...each("sslcrl sslcrldir requirepeer replication", refused("Remove it.")),
  [
    "ssl_min_protocol_version",
    (value, name) => (value === "TLSv1.3" ? refused("Require it on the server.")(value, name) : undefined),
  ],
  // These overrule another parameter, and so are applied last.
  ...each("keepalives sslaccept", ignored),
  // Every name in Hopgate's SQL is qualified, and all its text is UTF-8.
  ...each("schema currentSchema client_encoding", ignored),
  ...each("keepalives_interval keepalives_count tcpKeepAlive socket_timeout socketTimeout loginTimeout", ignored),
  ...each("pgbouncer pool_timeout pool_min_conns pool_max_conn_lifetime pool_max_conn_idle_time", ignored),
  ...each("statement_cache_size prepareThreshold default_query_exec_mode load_balance_hosts supa", ignored),
  ...each("krbsrvname gsslib gssdelegation sslcompression sslsni sslcertmode ssl_max_protocol_version", ignored),
  ...each("fallback_application_name uselibpqcompat", ignored),
  // Hopgate has time limits of its own.
  ...each("statement_timeout lock_timeout idle_in_transaction_session_timeout transaction_timeout", ignored),
]);

/** The driver sends each parameter that it does not know to the server as a setting, so those of other clients go. */
export function urlForDriver(url: string): string {
  const given = parametersOf(url);
  const kept = new URLSearchParams();
  for (const [name, value] of given) {
    const rule = RULES.get(name);
    const parameter = rule ? rule(value, name) : ([name, value] as const);
    if (parameter) kept.set(...parameter);
  }
  if (given.get("keepalives") === "0") kept.set("keep_alive", "0");
  if (given.get("sslaccept") === "strict") kept.set("sslmode", "verify-full");
  return `${url.split("?")[0]}?${kept}`;
}

export function parametersOf(url: string): URLSearchParams {
  const start = url.indexOf("?");
  return new URLSearchParams(start < 0 ? "" : url.slice(start));
}

/** The URL is not quoted, because it may hold a password. */
export function badUrl(problem: string): HopgateError {
  return new HopgateError("INVALID_VALUE", `Correct the Postgres URL: ${problem}`);
}
