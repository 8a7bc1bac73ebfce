import type { MigrationReport } from "../../../database/engine/migrations/migrator.js";
import type { Builder } from "./builder.js";

/** Adds `migrate`. */
export function addMigrationFields(builder: Builder): void {
  const file = builder.inputType("MigrationFile", {
    fields: (t) => ({ name: t.string({ required: true }), text: t.string({ required: true }) }),
  });
  const interrupted = builder.enumType("InterruptedStatement", {
    description: "What to do with a statement whose deployment was interrupted while it ran.",
    values: { RETRY: { value: "retry" }, SKIP: { value: "skip" } } as const,
  });
  const report = builder.objectRef<MigrationReport>("MigrationReport").implement({
    fields: (t) => ({
      applied: t.exposeStringList("applied", { description: "The files that ran now, or in a dry run would." }),
      warnings: t.exposeStringList("warnings"),
    }),
  });
  builder.mutationField("migrate", (t) =>
    t.field({
      type: report,
      description: "Runs the `.gql` and `.uql` files that the store has not had, in order of name.",
      args: {
        files: t.arg({ type: [file], required: true }),
        dryRun: t.arg.boolean({ defaultValue: false }),
        interrupted: t.arg({ type: interrupted }),
      },
      resolve: (_root, { files, dryRun, interrupted }, { database, principal, signal }) =>
        database.migrate({ files, dryRun: dryRun ?? false, interrupted: interrupted ?? undefined, principal, signal }),
    }),
  );
}
