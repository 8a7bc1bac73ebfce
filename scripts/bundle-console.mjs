// Bundles the console and GraphiQL into `dist/console/`, with the licences of all that the bundles hold.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const OUTPUT = "dist/console";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync(OUTPUT, { recursive: true, force: true });

const { metafile } = await build({
  entryPoints: [
    "src/interfaces/console/console.tsx",
    "src/interfaces/console/graphiql.tsx",
    "src/interfaces/console/icon.svg",
  ],
  outdir: OUTPUT,
  bundle: true,
  minify: true,
  splitting: true,
  format: "esm",
  target: ["chrome120", "firefox121", "safari17.2"],
  loader: { ".g4": "text", ".svg": "copy", ".woff2": "file" },
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
});

function noticeOf(directory) {
  const { name, version, license } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
  const files = readdirSync(directory).filter((file) => /^licen[cs]e/i.test(file));
  const texts = files.map((file) => readFileSync(join(directory, file), "utf8").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
const packages = new Set(inputs.flatMap((input) => /^[^:]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
writeFileSync(join(OUTPUT, "licenses.txt"), `${[...packages].sort().map(noticeOf).join("\n\n----\n\n")}\n`);
