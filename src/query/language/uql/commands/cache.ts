import type { Command } from "../../../../model/algebra/command.js";
import { positionOf } from "../../source.js";
import { expected } from "../arguments.js";
import {
  type Chain,
  checkSignature,
  keyOf,
  Methods,
  NO_ARGUMENT,
  OPTIONAL_ARGUMENT,
  optionalArgument,
} from "../chain.js";
import { knownFields } from "./subject.js";

const PARTS = { graph: NO_ARGUMENT, node: NO_ARGUMENT, edge: NO_ARGUMENT };
const ACTIONS = {
  status: NO_ARGUMENT,
  turnOn: OPTIONAL_ARGUMENT,
  turnOff: OPTIONAL_ARGUMENT,
  warmup: OPTIONAL_ARGUMENT,
  clear: OPTIONAL_ARGUMENT,
};

/** `cache.graph.warmup()` and its kin. A gateway has no followers, so that setting adds none. */
export function cacheCommand({ head, methods: [first, ...rest] }: Chain): Command {
  checkSignature(head, NO_ARGUMENT);
  if (!first) throw expected("cache.graph, cache.node or cache.edge", head.syntax);
  const part = keyOf(PARTS, first, head);
  checkSignature(first, PARTS[part]);
  const methods = new Methods({ head, methods: rest }, ACTIONS);
  const { name: action, method } = methods.exactlyOne("status", "turnOn", "turnOff", "warmup", "clear");
  const settings = optionalArgument(method);
  if (settings) knownFields(settings, ["followers"]);
  const at = positionOf(head.syntax);
  return action === "status" ? { kind: "showCache", at } : { kind: "controlCache", part, action, at };
}
