import type { ReactNode } from "react";

export function Swatch({ colour }: { readonly colour: string }): ReactNode {
  return <span className="dot" style={{ background: colour }} />;
}
