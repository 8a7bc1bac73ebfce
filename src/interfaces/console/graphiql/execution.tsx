import { EditorContext, ExecutionContext, useAutoCompleteLeafs, useEditorContext } from "@graphiql/react";
import { getOperationAST, type OperationDefinitionNode, parse } from "graphql";
import { type ReactNode, useEffect, useRef } from "react";
import { isBounce, isRunning, startOperation, stopOperation, useOperations } from "./operations.js";

/** Takes the place of GraphiQL's own execution, which rounds variables and has one operation for all its tabs. */
export function Execution({ children }: { readonly children: ReactNode }): ReactNode {
  const editors = useEditorContext({ nonNull: true });
  const { tabs, activeTabIndex, queryEditor, variableEditor, headerEditor, responseEditor } = editors;
  const completeLeaves = useAutoCompleteLeafs();
  const tab = tabs[activeTabIndex]?.id ?? "";
  const operation = useOperations((operations) => operations[tab]);
  const isChangingTab = useRef(false);

  const answers = operation?.answers;
  // biome-ignore lint/correctness/useExhaustiveDependencies: GraphiQL clears the response when the tab changes.
  useEffect(() => responseEditor?.setValue(answers?.join("\n\n") ?? ""), [responseEditor, answers, tab]);
  useEffect(() => {
    for (const id of Object.keys(useOperations.getState())) if (tabs.every((open) => open.id !== id)) stopOperation(id);
  }, [tabs]);

  // GraphiQL calls this for its Stop button, and also just before it changes the tab.
  function stop(): void {
    isChangingTab.current = false;
    queueMicrotask(() => isChangingTab.current || isBounce(tab) || stopOperation(tab));
  }
  function changeTab(index: number): void {
    isChangingTab.current = true;
    editors.changeTab(index);
  }
  function run(): void {
    if (!queryEditor || isBounce(tab)) return;
    if (isRunning(tab)) return void stopOperation(tab);
    const query = completeLeaves() || queryEditor.getValue();
    const chosen = operationIn(query, queryEditor.operationName);
    const [variables, headers] = [variableEditor?.getValue() ?? "", headerEditor?.getValue() ?? ""];
    void startOperation(tab, {
      query,
      operationName: chosen?.name?.value,
      variables,
      headers,
      isMutation: chosen?.operation === "mutation",
    });
  }

  const [isFetching, isSubscribed] = [operation?.status === "waiting", operation?.status === "receiving"];
  return (
    <EditorContext value={{ ...editors, changeTab }}>
      <ExecutionContext value={{ isFetching, isSubscribed, operationName: null, run, stop }}>
        {children}
      </ExecutionContext>
    </EditorContext>
  );
}

/** The editor's own idea of the operation lags behind its text, and may be that of the tab before. */
function operationIn(query: string, name: string | null): OperationDefinitionNode | undefined {
  try {
    const document = parse(query);
    return getOperationAST(document) ?? getOperationAST(document, name) ?? undefined;
  } catch {
    // The gateway will say what is wrong.
    return undefined;
  }
}
