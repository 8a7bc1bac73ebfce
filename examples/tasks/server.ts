import { open, serve } from "hopgate";
import { extension } from "./extension.js";
import { JWT_SECRET, PORT, ROOT_PASSWORD, STORAGE } from "./settings.js";

const database = await open(STORAGE);
const gateway = await serve(database, {
  port: PORT,
  rootPassword: ROOT_PASSWORD,
  jwt: { key: JWT_SECRET },
  graphs: { work: extension },
});
console.log(`${gateway.url}/work`);

for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => gateway.close().then(() => database.close()));
