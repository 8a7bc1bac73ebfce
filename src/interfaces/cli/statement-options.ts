/** The flags that `query` and `shell` share. */
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Language } from "../../model/values/language.js";
import { parseExactJson } from "../graphql/exact-json.js";
import type { ConnectionFlags } from "./connection/connection.js";
import { numberBetween } from "./options.js";
import { OUTPUT_FORMATS, type OutputFormat } from "./output/printer.js";
import { withTargetOptions } from "./target.js";

const WEEK_SECONDS = 7 * 24 * 60 * 60;

type Params = Readonly<Record<string, unknown>>;

export interface StatementFlags extends ConnectionFlags {
  readonly graph: string;
  readonly language?: Language;
  readonly param?: Params;
  readonly params?: Params;
  readonly format: OutputFormat;
  readonly readOnly?: boolean;
}

export function withStatementOptions(command: Command): Command {
  command
    .option("-g, --graph <name>", "the graph", "default")
    .option("--language <GQL|UQL>", "if it should not be detected", parseLanguage)
    .option("-p, --param <name=value>", "the value of $name: JSON, or else text (repeatable)", addParam)
    .option("--params <json>", "the values of parameters, as a JSON object", parseParams)
    .addOption(new Option("--format <format>", "of the result").choices(OUTPUT_FORMATS).default("table"))
    .option("--read-only", "refuse statements that write")
    .addOption(timeoutOption());
  return withTargetOptions(command);
}

export function timeoutOption(): Option {
  const option = new Option("--timeout <seconds>", "the time limit of a statement, without --url");
  return option.argParser(numberBetween(0.001, WEEK_SECONDS));
}

export function paramsOf({ params, param }: StatementFlags): Params {
  return { ...params, ...param };
}

/** What is not JSON is text, so that `name=Ada` needs no quotes and `zip=02134` keeps its zero. */
export function paramValueOf(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch {
    return text;
  }
}

function parseLanguage(text: string): Language {
  const language = text.toUpperCase();
  if (language === "GQL" || language === "UQL") return language;
  throw new InvalidArgumentError("It must be GQL or UQL.");
}

function addParam(text: string, earlier: Params = {}): Params {
  const [, name, value] = /^\$?([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("Write it as in name=Ada or least=3.");
  return { ...earlier, [name]: paramValueOf(value) };
}

function parseParams(text: string, earlier: Params = {}): Params {
  const value = paramValueOf(text);
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return { ...earlier, ...value };
  throw new InvalidArgumentError('It must be a JSON object, such as {"name": "Ada"}.');
}
