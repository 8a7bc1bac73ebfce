import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

/** A line across the window, for what holds on every page. */
export function Banner({ children }: { readonly children: ReactNode }): ReactNode {
  return (
    <p className="banner" role="status">
      <TriangleAlert aria-hidden />
      <span>{children}</span>
    </p>
  );
}
