import { HopgateError } from "../../model/errors/error.js";
import { exitCodeOf } from "./failure.js";

/** npm passes on a Ctrl-C that the terminal has already delivered, so a repeat this soon is the same key press. */
const ECHO_MS = 1000;

/** Aborted by SIGINT, SIGTERM or SIGHUP, so that the command can stop cleanly. Another one later exits at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt: number | undefined;
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(name, () => {
      firstAt ??= Date.now();
      if (Date.now() - firstAt > ECHO_MS) process.exit(exitCodeOf(controller.signal.reason));
      controller.abort(new HopgateError("CANCELLED", "Interrupted."));
    });
  }
  return controller.signal;
}
