import { ImageDown, Maximize, Minus, Plus } from "lucide-react";
import { type ReactNode, useCallback, useEffect, useRef, useState } from "react";
import { IconButton } from "../controls/button.js";
import { Loading } from "../controls/placeholder.js";
import { saveFile } from "../save-file.js";
import { useTheme } from "../state/theme.js";
import { Board, type BoardEvents } from "./board.js";
import type { Figure } from "./figure.js";

const ZOOM_STEP = 1.35;

interface CanvasProps extends BoardEvents {
  /** Says what is drawn, for those who cannot see it. */
  readonly label: string;
  readonly figure: Figure;
  readonly chosen?: string;
  /** The view moves to this node whenever the object is a new one. */
  readonly destination?: { readonly id: string };
  /** What floats over the drawing. */
  readonly children?: ReactNode;
}

export function Canvas({ label, figure, chosen, destination, children, ...handlers }: CanvasProps): ReactNode {
  const [board, setBoard] = useState<Board>();
  const events = useRef(handlers);
  events.current = handlers;
  const [first] = useState(figure);

  const attach = useCallback(
    (container: HTMLDivElement) => {
      const created = new Board(container, first, () => events.current);
      const unsubscribe = useTheme.subscribe(() => created.restyle());
      created.restyle();
      setBoard(created);
      return () => {
        unsubscribe();
        created.destroy();
      };
    },
    [first],
  );

  useEffect(() => void board?.show(figure), [board, figure]);
  useEffect(() => board?.choose(chosen), [board, chosen]);
  useEffect(() => destination && board?.goTo(destination.id), [board, destination]);

  return (
    <div className="canvas">
      <div className="board" role="img" aria-label={label} ref={attach} />
      <Loading title="Drawing…" />
      {children}
      <div className="zoom">
        <IconButton icon={Plus} label="Zoom in" onClick={() => board?.zoom(ZOOM_STEP)} />
        <IconButton icon={Minus} label="Zoom out" onClick={() => board?.zoom(1 / ZOOM_STEP)} />
        <IconButton icon={Maximize} label="Fit to the window" onClick={() => board?.fit()} />
        <IconButton
          icon={ImageDown}
          label="Download as an image"
          onClick={async () => board && saveFile("drawing.png", await board.picture())}
        />
      </div>
    </div>
  );
}
