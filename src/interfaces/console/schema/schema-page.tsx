import { RefreshCw, Shapes } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { refreshCatalog } from "../api/cache.js";
import { useCounts } from "../api/counts.js";
import type { Graph } from "../api/graphs.js";
import { type Schemas, useSchemas } from "../api/schemas.js";
import { IconButton } from "../controls/button.js";
import { Notice } from "../controls/notice.js";
import { Placeholder } from "../controls/placeholder.js";
import { Scroller } from "../controls/scroller.js";
import { Unloaded } from "../controls/unloaded.js";
import { Canvas } from "../drawing/canvas.js";
import { usePalette } from "../drawing/palette.js";
import { formatMoment } from "../format.js";
import { diagramOf, outlineOf, schemaKeyOf } from "./outline.js";
import { SchemaCard } from "./schema-card.js";

export function SchemaPage({ graph }: { readonly graph: Graph }): ReactNode {
  const schemas = useSchemas(graph, 0);
  return (
    <main className="schema-page">
      {schemas.data ? (
        <Outline graph={graph} schemas={schemas.data} />
      ) : (
        <Unloaded query={schemas} title="Reading the schema…" />
      )}
    </main>
  );
}

function Outline({ graph, schemas }: { readonly graph: Graph; readonly schemas: Schemas }): ReactNode {
  const counts = useCounts(graph, schemas);
  const palette = usePalette(graph);
  const [chosen, setChosen] = useState<string>();
  const links = counts.data?.links;
  const outline = useMemo(() => outlineOf(schemas, counts.data), [schemas, counts.data]);
  const figure = useMemo(() => links && diagramOf(outline, links, palette), [outline, links, palette]);
  if (links && outline.length === 0) {
    return (
      <Placeholder icon={Shapes} title="This graph is empty">
        Drop files here to import them, or write to it on the query page.
      </Placeholder>
    );
  }
  return (
    <>
      <div className="card diagram">
        {figure ? (
          <Canvas
            label={`A diagram of the schemas of ${graph.name}`}
            figure={figure}
            chosen={chosen}
            onChoose={setChosen}
          />
        ) : (
          <Unloaded query={counts} title="Counting the elements…" />
        )}
      </div>
      <Scroller label="Schemas">
        {counts.data && (
          <header className="counted">
            <small>Counted at {formatMoment(new Date(counts.dataUpdatedAt))}</small>
            <IconButton
              icon={RefreshCw}
              label="Count again"
              disabled={counts.isFetching}
              onClick={() => refreshCatalog()}
            />
          </header>
        )}
        {graph.open && (
          <Notice tone="info">An open graph declares no properties. These are from a sample of each label.</Notice>
        )}
        {(["node", "edge"] as const).map((kind) => (
          <section key={kind} className="topic">
            <h2>{`${kind} ${graph.open ? "labels" : "schemas"}`}</h2>
            {outline
              .filter((schema) => schema.kind === kind)
              .map((schema) => (
                <SchemaCard
                  key={schema.key}
                  schema={schema}
                  links={links ?? []}
                  palette={palette}
                  isChosen={schema.key === schemaKeyOf(chosen)}
                />
              ))}
          </section>
        ))}
      </Scroller>
    </>
  );
}
