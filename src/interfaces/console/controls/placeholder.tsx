import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

interface PlaceholderProps {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly children?: ReactNode;
}

/** Fills a space that has nothing to show. */
export function Placeholder({ icon: Icon, title, children }: PlaceholderProps): ReactNode {
  return (
    <div className="placeholder">
      <Icon aria-hidden />
      <h2>{title}</h2>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Loading({ title }: { readonly title: string }): ReactNode {
  return (
    <div className="placeholder loading" role="status">
      <LoaderCircle aria-hidden className="spinner" />
      <h2>{title}</h2>
    </div>
  );
}
