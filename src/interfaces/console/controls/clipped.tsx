import { type ReactNode, useState } from "react";
import { counted } from "../format.js";

const FIRST_LENGTH = 240;
const GROWTH = 20;

/** Text of any length. A long one is shown in steps, so that megabytes are never laid out unasked. */
export function Clipped({
  text,
  length = FIRST_LENGTH,
}: {
  readonly text: string;
  readonly length?: number;
}): ReactNode {
  const [shown, setShown] = useState(length);
  if (text.length <= shown) return text;
  return (
    <>
      {text.slice(0, shown)}
      <button type="button" className="more" onClick={() => setShown(shown * GROWTH)}>
        … {counted(text.length - shown, "more character")}
      </button>
    </>
  );
}
