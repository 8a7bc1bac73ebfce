import type {
  AdapterCapabilities,
  ReaderCapabilities,
  StoreCapabilities,
  TransactionCapabilities,
} from "../adapter/capabilities.js";
import type { Fixture } from "./fixture.js";

export type Capability = keyof (AdapterCapabilities & TransactionCapabilities & ReaderCapabilities & StoreCapabilities);

/** One test. It gets a store of its own, which holds the sample graph with no elements. */
export interface Check {
  readonly name: string;
  readonly needs?: Capability;
  run(fixture: Fixture): Promise<void>;
}
