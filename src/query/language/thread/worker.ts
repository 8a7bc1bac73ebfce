/** The entry point of the thread that parses long texts. Its first message says that it is ready. */
import { parentPort } from "node:worker_threads";
import { parse } from "../parse.js";
import { type Assignment, answerOf, failureOf } from "./protocol.js";

parentPort?.on("message", ({ text, language, limits }: Assignment) => {
  try {
    parentPort?.postMessage(answerOf(parse(text, language, limits)));
  } catch (error) {
    parentPort?.postMessage(failureOf(error));
  }
});
parentPort?.postMessage(null);
