import type { Algorithm } from "../../algorithms/framework/declaration.js";
import { BUILT_IN_ALGORITHMS } from "../../algorithms/registry.js";
import { HopgateError, required } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { AlgorithmAddress } from "./workers/protocol.js";

function namesOf({ name, aliases = [] }: Algorithm): string[] {
  return [name, ...aliases];
}

async function importAlgorithm(module: string): Promise<Algorithm> {
  const { default: algorithm } = (await import(module)) as { default?: Partial<Algorithm> };
  if (typeof algorithm?.name === "string" && algorithm.run && algorithm.parameters && algorithm.columns) {
    return algorithm as Algorithm;
  }
  throw new HopgateError("INVALID_VALUE", `The default export of ${module} is not an algorithm.`);
}

export async function algorithmAt({ name, module }: AlgorithmAddress): Promise<Algorithm> {
  if (module !== undefined) return importAlgorithm(module);
  return required(
    BUILT_IN_ALGORITHMS.find((algorithm) => algorithm.name === name),
    "algorithm",
  );
}

/** The algorithms of one database: the built-in ones, and those that the embedding program adds. */
export class Library {
  private readonly modules = new Map<Algorithm, string>();

  all(): Algorithm[] {
    return [...BUILT_IN_ALGORITHMS, ...this.modules.keys()];
  }

  async register(module: URL): Promise<void> {
    const algorithm = await importAlgorithm(module.href);
    const taken = namesOf(algorithm).find((name) => this.find(name));
    if (taken) throw new HopgateError("ALREADY_EXISTS", `There is already an algorithm named "${taken}".`);
    this.modules.set(algorithm, module.href);
  }

  /** Letter case does not matter. */
  named(name: string): Algorithm {
    const algorithm = this.find(name);
    if (!algorithm) throw unknownName("algorithm", name, this.all().flatMap(namesOf));
    return algorithm;
  }

  addressOf(algorithm: Algorithm): AlgorithmAddress {
    return { name: algorithm.name, module: this.modules.get(algorithm) };
  }

  private find(name: string): Algorithm | undefined {
    const wanted = name.toLowerCase();
    return this.all().find((algorithm) => namesOf(algorithm).some((each) => each.toLowerCase() === wanted));
  }
}
