/** The defaults are for trying it out on your own machine. */
export const STORAGE = process.env.HOPGATE_STORAGE ?? "embedded:.hopgate";
export const ROOT_PASSWORD = process.env.HOPGATE_ROOT_PASSWORD ?? "only for trying it out";
export const JWT_SECRET = process.env.JWT_SECRET ?? "only for trying it out, and at least 32 bytes";
export const PORT = Number(process.env.PORT ?? 4000);
export const ENDPOINT = process.env.ENDPOINT ?? `http://127.0.0.1:${PORT}/graphql/work`;
