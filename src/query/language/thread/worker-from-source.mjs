// The entry point of the parser's thread when Hopgate runs unbuilt. A thread inherits no TypeScript loader.
import { register } from "tsx/esm/api";

register();
await import("./worker.ts");
