import { Cron } from "croner";
import type { Timetable } from "../../model/algebra/command.js";
import type { Schedule } from "../../model/definitions/schedules.js";
import { HopgateError } from "../../model/errors/error.js";
import { Collection } from "./documents.js";
import { DEFAULT_HEARTBEAT_MS, isRecent } from "./heartbeat.js";

const UNIT_MS = { SECOND: 1000, MINUTE: 60_000, HOUR: 3_600_000, DAY: 86_400_000 } as const;
const MAX_PAUSE_DAYS = 36_500;

/** A schedule's last run. It is stored as JSON, so these names never change. */
export interface ScheduledRun {
  readonly scheduleId: string;
  readonly startedAt: number;
  /** Its last sign of life. */
  readonly seenAt: number;
  readonly status: "RUNNING" | "FINISHED" | "FAILED";
  readonly error?: string;
}

/** By the schedule's id. Kept outside the catalog, so that a run outdates no plan. */
export const SCHEDULED_RUNS = new Collection<ScheduledRun>("scheduled-runs");

/** A run whose gateway has gone silent has failed. */
export function withFate(run: ScheduledRun): ScheduledRun {
  if (run.status !== "RUNNING" || isRecent(run.seenAt, DEFAULT_HEARTBEAT_MS)) return run;
  return { ...run, status: "FAILED", error: "Its gateway stopped responding." };
}

/** The first time of a timetable after `time`, or undefined if there is none. */
function timeAfter(timetable: Timetable, time: number): number | undefined {
  if ("unit" in timetable) return time + timetable.count * UNIT_MS[timetable.unit];
  return new Cron(timetable.cron, { utcOffset: 0, mode: "5-part" }).nextRun(new Date(time))?.getTime();
}

/** It may lie in the past: however many runs were missed, one makes up for them. */
export function nextRunOf({ timetable, paused, since }: Schedule, last: ScheduledRun | undefined): number | undefined {
  return paused ? undefined : timeAfter(timetable, Math.max(since, last?.startedAt ?? since));
}

export function timetableText(timetable: Timetable): string {
  return "unit" in timetable ? `EVERY ${timetable.count} ${timetable.unit}` : `CRON '${timetable.cron}'`;
}

export function checkTimetable(timetable: Timetable): void {
  const problem =
    "unit" in timetable ? problemWithPause(timetable.count * UNIT_MS[timetable.unit]) : problemWithCron(timetable.cron);
  if (problem) throw new HopgateError("INVALID_VALUE", `The schedule ${timetableText(timetable)} ${problem}.`);
}

function problemWithPause(milliseconds: number): string | undefined {
  const fits = milliseconds > 0 && milliseconds <= MAX_PAUSE_DAYS * UNIT_MS.DAY;
  return fits ? undefined : `must be from 1 second to ${MAX_PAUSE_DAYS} days`;
}

function problemWithCron(cron: string): string | undefined {
  const malformed = "must have five valid fields: minute, hour, day of the month, month and day of the week";
  if (!/^[\w*,/#?@ -]+$/.test(cron)) return malformed;
  try {
    return timeAfter({ cron }, Date.now()) === undefined ? "names no time that will come" : undefined;
  } catch {
    return malformed;
  }
}
