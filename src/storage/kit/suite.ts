import type { StorageAdapter } from "../adapter/contract.js";
import { BULK_LOAD_CHECKS } from "./bulk-load.js";
import { CAPABILITY_CHECKS } from "./capabilities.js";
import { CATALOG_CHECKS } from "./catalog.js";
import { CHANGE_LOG_CHECKS } from "./change-log.js";
import type { Capability, Check } from "./check.js";
import { ELEMENT_CHECKS } from "./elements.js";
import { Fixture } from "./fixture.js";
import { PACKED_READ_CHECKS } from "./packed-reads.js";
import { TRANSACTION_CHECKS } from "./transactions.js";
import { VALUE_CHECKS } from "./values.js";

export interface AdapterTestOptions {
  readonly name: string;
  /** Opens a new, empty store. The suite closes it. */
  open(): StorageAdapter | Promise<StorageAdapter>;
  /** From the test runner, such as vitest or `node:test`. */
  describe(name: string, body: () => void): unknown;
  it(name: string, body: () => Promise<void>): unknown;
}

const GROUPS: Readonly<Record<string, readonly Check[]>> = {
  catalog: CATALOG_CHECKS,
  elements: ELEMENT_CHECKS,
  values: VALUE_CHECKS,
  transactions: TRANSACTION_CHECKS,
  capabilities: CAPABILITY_CHECKS,
  "packed reads and samples": PACKED_READ_CHECKS,
  "bulk load": BULK_LOAD_CHECKS,
  "change log": CHANGE_LOG_CHECKS,
};

/**
 * Declares the tests of the core contract, and of each optional capability that the adapter has. It opens a store
 * to find out which those are, so await it at the top level of a test file.
 */
export async function testAdapter(options: AdapterTestOptions): Promise<void> {
  const offered = await withFixture(options, capabilitiesOf);
  for (const [group, checks] of Object.entries(GROUPS)) {
    const chosen = checks.filter(({ needs }) => needs === undefined || offered.has(needs));
    if (chosen.length === 0) continue;
    options.describe(`${options.name}: ${group}`, () => {
      for (const { name, run } of chosen) options.it(name, () => withFixture(options, run));
    });
  }
}

async function withFixture<T>(options: AdapterTestOptions, work: (fixture: Fixture) => Promise<T>): Promise<T> {
  const fixture = new Fixture(await options.open());
  try {
    await fixture.createGraph();
    return await work(fixture);
  } finally {
    await fixture.close();
  }
}

async function capabilitiesOf(fixture: Fixture): Promise<{ has(capability: Capability): boolean }> {
  const { transaction, store } = await fixture.begin("exclusive");
  const holders: readonly Partial<Record<Capability, unknown>>[] = [fixture.adapter, transaction, store];
  return { has: (capability) => holders.some((holder) => holder[capability] !== undefined) };
}
