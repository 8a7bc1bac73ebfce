import { DOC_EXPLORER_PLUGIN, DocExplorerContextProvider } from "@graphiql/plugin-doc-explorer";
import { HISTORY_PLUGIN, HistoryContextProvider } from "@graphiql/plugin-history";
import { GraphiQLProvider, useSchemaStore } from "@graphiql/react";
import { GraphiQLInterface, type GraphiQLProps } from "graphiql";
import { type ReactNode, useEffect } from "react";
import { useOutage } from "../api/graphs.js";
import { useTheme } from "../state/theme.js";
import { useEditorHabits } from "./editors.js";
import { answersOfEndpoint, endpointPath } from "./endpoint.js";
import { Execution } from "./execution.js";
import { storageUnder } from "./storage.js";

const PLUGINS = [DOC_EXPLORER_PLUGIN, HISTORY_PLUGIN];
const storage = storageUnder(endpointPath);

/** With an execution of our own, GraphiQL fetches only the schema. */
const fetcher: GraphiQLProps["fetcher"] = async (operation, options) =>
  (await answersOfEndpoint(operation, { headers: options?.headers }).next()).value;

/** GraphiQL, put together from its parts. */
export function Workbench({ defaultQuery }: { readonly defaultQuery: string }): ReactNode {
  return (
    <GraphiQLProvider
      fetcher={fetcher}
      storage={storage}
      defaultQuery={defaultQuery}
      plugins={PLUGINS}
      referencePlugin={DOC_EXPLORER_PLUGIN}
      shouldPersistHeaders={false}
    >
      <Execution>
        <HistoryContextProvider>
          <DocExplorerContextProvider>
            <Interface />
          </DocExplorerContextProvider>
        </HistoryContextProvider>
      </Execution>
    </GraphiQLProvider>
  );
}

function Interface(): ReactNode {
  const { introspect } = useSchemaStore();
  useEditorHabits();
  useEffect(() => useOutage.subscribe(({ away }, before) => before.away && !away && introspect()), [introspect]);
  return <GraphiQLInterface forcedTheme={useTheme()} showPersistHeadersSettings={false} />;
}
