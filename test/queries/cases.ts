import type { Language } from "../../src/model/values/language.js";

export interface Expectation {
  readonly options: string;
  readonly lines: readonly string[];
}

export interface Case {
  readonly line: number;
  readonly text: string;
  readonly language?: Language;
  readonly graph?: string;
  readonly user?: string;
  readonly params?: Record<string, unknown>;
  readonly expected?: Expectation;
}

const lineAt = (text: string, offset: number) => text.slice(0, offset).split("\n").length;

export function casesOfFile(text: string, startingLanguage?: Language): Case[] {
  let language = startingLanguage;
  let graph: string | undefined;
  let user: string | undefined;
  const cases: Case[] = [];
  for (const paragraph of text.matchAll(/(?:^.+\n?)+/gm)) {
    const lines = paragraph[0].trimEnd().split("\n");
    let params: Case["params"];
    for (let line = lines[0]; line && /^(#|@(gql|uql|detect|graph|user|params)\b)/.test(line); line = lines[0]) {
      const [directive, argument] = [line.split(" ")[0], line.slice(line.indexOf(" ") + 1)];
      if (directive === "@graph") graph = argument;
      if (directive === "@user") user = argument;
      if (directive === "@params") params = JSON.parse(argument);
      if (directive === "@detect") language = undefined;
      if (directive === "@gql" || directive === "@uql") language = directive === "@gql" ? "GQL" : "UQL";
      lines.shift();
    }
    if (lines.length === 0) continue;
    const divider = lines.findIndex((line) => line.startsWith("----"));
    const rows = divider < 0 ? [] : lines.splice(divider);
    const expected = rows[0] === undefined ? undefined : { options: rows[0].slice(4).trim(), lines: rows.slice(1) };
    cases.push({
      line: lineAt(text, paragraph.index),
      text: lines.join("\n"),
      language,
      graph,
      user,
      params,
      expected,
    });
  }
  return cases;
}

const PAGE_PARTS =
  /<!-- graph: (\S+) -->|<!-- user: (\S+) -->|<!-- (not run) -->|^```(gql|uql)\n(.*?)^```(?:\s*^```result\n(.*?)^```)?/gms;

export function casesOfPage(markdown: string): Case[] {
  let graph: string | undefined;
  let user: string | undefined;
  let skipsNext = false;
  const cases: Case[] = [];
  for (const part of markdown.matchAll(PAGE_PARTS)) {
    const [, named, acting, notRun, language, text, result] = part;
    graph = named ?? graph;
    user = acting ?? user;
    if (text !== undefined && !skipsNext) {
      const expected = result === undefined ? undefined : { options: "header", lines: result.trimEnd().split("\n") };
      const line = lineAt(markdown, part.index);
      cases.push({ line, text, language: language === "gql" ? "GQL" : "UQL", graph, user, expected });
    }
    skipsNext = notRun !== undefined;
  }
  return cases;
}
