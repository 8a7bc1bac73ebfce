import type { ReactNode } from "react";
import { type Graph, useGraphs } from "../api/graphs.js";
import { gatewayUrl } from "../api/transport.js";
import { linkTo, PAGES, usePlace } from "../state/place.js";
import { Account } from "./account.js";
import { Brand } from "./brand.js";
import { Picker } from "./picker.js";

export function TopBar({ graph, children }: { readonly graph: Graph; readonly children: ReactNode }): ReactNode {
  const { page: current } = usePlace();
  const names = useGraphs().data?.map(({ name }) => name) ?? [];
  return (
    <header className="top-bar">
      <h1>
        <Brand />
      </h1>
      <Picker
        label="Graph"
        options={names.includes(graph.name) ? names : [graph.name, ...names]}
        value={graph.name}
        onChange={(name) => location.assign(linkTo({ page: current, graph: name }))}
      />
      <nav aria-label="Pages">
        {PAGES.map((page) => (
          <a key={page} href={linkTo({ page, graph: graph.name })} aria-current={page === current ? "page" : undefined}>
            {page}
          </a>
        ))}
        <a href={gatewayUrl(graph.endpoint).href}>GraphiQL</a>
      </nav>
      <Account>{children}</Account>
    </header>
  );
}
