import { ChevronFirst, ChevronLast, ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount } from "../format.js";
import { IconButton } from "./button.js";

export const PAGE_SIZE = 100;

interface PagerProps {
  /** The index of the page's first item. */
  readonly start: number;
  readonly total: number;
  onChange(start: number): void;
}

export function lastPageStart(total: number): number {
  return Math.floor(Math.max(0, total - 1) / PAGE_SIZE) * PAGE_SIZE;
}

export function Pager({ start, total, onChange }: PagerProps): ReactNode {
  if (total <= PAGE_SIZE) return null;
  const last = lastPageStart(total);
  const [isFirst, isLast] = [start === 0, start >= last];
  return (
    <nav className="pager" aria-label="Paging">
      <span>
        {formatCount(start + 1)}–{formatCount(Math.min(total, start + PAGE_SIZE))} of {formatCount(total)}
      </span>
      <IconButton icon={ChevronFirst} label="First page" disabled={isFirst} onClick={() => onChange(0)} />
      <IconButton
        icon={ChevronLeft}
        label="Previous page"
        disabled={isFirst}
        onClick={() => onChange(start - PAGE_SIZE)}
      />
      <IconButton icon={ChevronRight} label="Next page" disabled={isLast} onClick={() => onChange(start + PAGE_SIZE)} />
      <IconButton icon={ChevronLast} label="Last page" disabled={isLast} onClick={() => onChange(last)} />
    </nav>
  );
}
