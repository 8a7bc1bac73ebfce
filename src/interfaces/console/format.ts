import type { WriteCounts } from "./api/failure.js";

export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

/** Such as "1 row" or "1,200 rows". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Such as "Inserted 2 nodes and 1 edge. Deleted 1 node." */
export function describeWrites(counts: WriteCounts): string {
  const sentences = (["Inserted", "Updated", "Deleted"] as const).flatMap((verb) => {
    const kinds = (["node", "edge"] as const).filter((kind) => counts[`${kind}s${verb}`] > 0);
    const amounts = kinds.map((kind) => counted(counts[`${kind}s${verb}`], kind));
    return amounts.length > 0 ? `${verb} ${amounts.join(" and ")}.` : [];
  });
  return sentences.join(" ") || "No node or edge was changed.";
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1) return `${Math.round(milliseconds * 1000)} μs`;
  if (milliseconds < 10) return `${milliseconds.toFixed(1)} ms`;
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  const seconds = milliseconds / 1000;
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  return `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
}

/** The time of day, with the date unless it is today. */
export function formatMoment(moment: Date): string {
  const isToday = moment.toDateString() === new Date().toDateString();
  return moment.toLocaleString(undefined, { timeStyle: "short", dateStyle: isToday ? undefined : "medium" });
}
