import { type ReactNode, useEffect, useState } from "react";
import { type Graph, useGraph, useGraphs } from "../api/graphs.js";
import { Importer } from "../import/importer.js";
import { JobsPage } from "../jobs/jobs-page.js";
import { DEMO_GRAPH } from "../query/examples.js";
import { QueryPage } from "../query/query-page.js";
import { SchemaPage } from "../schema/schema-page.js";
import { lastGraph, settleOn, usePlace } from "../state/place.js";
import { Banner } from "./banner.js";
import { TopBar } from "./top-bar.js";

const DEFAULT_GRAPH = "default";

export function Workspace(): ReactNode {
  const place = usePlace();
  const graphs = useGraphs().data ?? [];
  // Statements never move to another graph by themselves, even once theirs has been dropped.
  const [opening] = useState(() => lastGraph.recall() ?? openingGraph(graphs));
  const name = place.graph ?? opening;
  const graph = useGraph(name);
  const isListed = graphs.includes(graph);
  useEffect(() => {
    if (place.graph === undefined) settleOn(name);
    lastGraph.keep(name);
  }, [place.graph, name]);
  return (
    <div className="workspace">
      <TopBar graph={graph}>
        <Importer graph={name} />
      </TopBar>
      {!isListed && <Banner>There is no graph “{name}” that you may use. It may have been renamed or dropped.</Banner>}
      {/* It stays mounted, so that a drawing outlasts a look at another page. */}
      <main className="query-page" hidden={place.page !== "query"}>
        <QueryPage graph={graph} />
      </main>
      {place.page === "schema" && <SchemaPage key={name} graph={graph} />}
      {place.page === "jobs" && <JobsPage key={name} graph={name} />}
    </div>
  );
}

/** A graph that the user has made, or else the demo. */
function openingGraph(graphs: readonly Graph[]): string {
  const names = graphs.map(({ name }) => name).filter((name) => name !== DEFAULT_GRAPH);
  return names.find((name) => name !== DEMO_GRAPH) ?? names[0] ?? DEFAULT_GRAPH;
}
