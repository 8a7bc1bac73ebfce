import { testAdapter } from "hopgate/testing";
import { describe, expect, it } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { withChangeLog } from "../../src/storage/adapter/memory-change-log.js";
import { transact } from "../../src/storage/adapter/transact.js";

const signal = new AbortController().signal;

await testAdapter({ name: "memory with a change log", open: () => withChangeLog(openMemory()), describe, it });

it("takes a cursor of an earlier process as expired", async () => {
  const [earlier, later] = [withChangeLog(openMemory()), withChangeLog(openMemory())];
  const cursor = await transact(earlier, { access: "read" }, signal, (transaction) =>
    earlier.changeLog.position(transaction, 1, signal),
  );
  const page = transact(later, { access: "read" }, signal, (transaction) =>
    later.changeLog.read(transaction, 1, cursor, 10, signal),
  );
  await expect(page).rejects.toMatchObject({ code: "CURSOR_EXPIRED" });
});
