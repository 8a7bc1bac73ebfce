import type { OpenTransaction } from "../../../database/engine/transactions/open-transaction.js";
import type { Context } from "../context.js";
import type { Builder } from "./builder.js";
import { readRights } from "./catalog-access.js";

/** Adds `begin`, `commit` and `rollback`. */
export function addTransactionFields(builder: Builder): void {
  builder.mutationField("begin", (t) =>
    t.id({
      description:
        "Opens a transaction for `execute`. It belongs to the caller and to this gateway, and is rolled back when it stays idle.",
      args: { graph: t.arg.string(), readOnly: t.arg.boolean({ defaultValue: false }) },
      resolve: (_root, { graph, readOnly }, { database, principal, signal }) =>
        database.transactions.begin({ graph: graph ?? undefined, readOnly: readOnly ?? false, principal, signal }),
    }),
  );
  const args = builder.args((arg) => ({ transaction: arg.id({ required: true }) }));
  builder.mutationField("commit", (t) =>
    t.boolean({
      description: "It is true, or else an error. After `CONFLICT` nothing has changed: begin again.",
      args,
      resolve: async (_root, { transaction }, context) => {
        await (await find(transaction, context)).commit(context.principal);
        return true;
      },
    }),
  );
  builder.mutationField("rollback", (t) =>
    t.boolean({
      description: "It is false if the transaction had already ended.",
      args,
      resolve: async (_root, { transaction }, context) => (await find(transaction, context)).rollback(),
    }),
  );
}

async function find(id: string, context: Context): Promise<OpenTransaction> {
  await readRights(context);
  return context.database.transactions.find(id, context.principal);
}
