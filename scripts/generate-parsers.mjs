// Generates the parsers of `grammar/` into `src/query/language/generated/`, skipping those that are up to date.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const grammars = join(root, "grammar");
const output = join(root, "src/query/language/generated");
const tool = join(root, "node_modules/antlr-ng");
const { bin, version } = JSON.parse(readFileSync(join(tool, "package.json"), "utf8"));

function generate(language, files) {
  const digest = createHash("sha256").update(version);
  for (const file of files) digest.update(readFileSync(join(grammars, file)));
  const fingerprint = digest.digest("hex");
  const stamp = join(output, `${language}.sha256`);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint) return;

  rmSync(stamp, { force: true });
  const options = ["-Dlanguage=TypeScript", "-l", "false", "-v", "false", "--lib", output, "-o", output];
  for (const file of files) {
    const generated = join(output, file.replace(/\.g4$/, ".ts"));
    rmSync(generated, { force: true });
    execFileSync(process.execPath, [join(tool, bin["antlr-ng"]), ...options, "--", file], {
      cwd: grammars,
      stdio: "inherit",
    });
    // The tool reports a faulty grammar but still exits with 0, so success is told by a fresh file.
    if (!existsSync(generated)) throw new Error(`grammar/${file} has errors`);
    writeFileSync(generated, `// @ts-nocheck\n${readFileSync(generated, "utf8")}`);
  }
  writeFileSync(stamp, fingerprint);
}

mkdirSync(output, { recursive: true });
// Each language is a pair, and its lexer goes first because the parser reads the lexer's tokens.
for (const lexer of readdirSync(grammars).filter((file) => file.endsWith("Lexer.g4"))) {
  const language = lexer.slice(0, -"Lexer.g4".length);
  generate(language, [lexer, `${language}Parser.g4`]);
}
