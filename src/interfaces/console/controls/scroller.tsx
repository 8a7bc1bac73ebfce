import type { ReactNode } from "react";

export function Scroller({ label, children }: { readonly label: string; readonly children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region must take the focus to be scrolled from the keyboard.
    <section className="scroller" aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}
