import { MoveRight } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import type { Link } from "../api/counts.js";
import type { Palette } from "../drawing/palette.js";
import { Swatch } from "../drawing/swatch.js";
import { counted } from "../format.js";
import type { CountedSchema } from "./outline.js";

const MAX_ENDS = 8;

interface SchemaCardProps {
  readonly schema: CountedSchema;
  readonly links: readonly Link[];
  readonly palette: Palette;
  readonly isChosen: boolean;
}

export function SchemaCard({ schema, links, palette, isChosen }: SchemaCardProps): ReactNode {
  const { kind, name, description, count, properties } = schema;
  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    if (isChosen) card.current?.scrollIntoView({ block: "nearest" });
  }, [isChosen]);
  const ends = links.filter((link) => kind === "edge" && link.name === name).map(({ from, to }) => `${from} → ${to}`);
  const more = ends.length > MAX_ENDS ? [`and ${ends.length - MAX_ENDS} more`] : [];
  return (
    <article className="card schema-card" aria-current={isChosen} ref={card}>
      <header>
        {kind === "node" ? <Swatch colour={palette(name)} /> : <MoveRight aria-hidden />}
        <h3>{name}</h3>
        {count !== undefined && <small>{counted(count, kind)}</small>}
      </header>
      {description && <p>{description}</p>}
      {ends.length > 0 && <p>{[...ends.slice(0, MAX_ENDS), ...more].join(", ")}</p>}
      {properties.length > 0 && (
        <dl>
          {properties.map((property) => (
            <div key={property.name}>
              <dt>{property.name}</dt>
              <dd>{property.type}</dd>
            </div>
          ))}
        </dl>
      )}
    </article>
  );
}
