import { type EditorContextType, useEditorContext } from "@graphiql/react";
import { parse, stringify } from "lossless-json";
import { useEffect } from "react";

type Editor = NonNullable<EditorContextType["variableEditor"]>;

/** Gives GraphiQL's editors the keys of the console's, and keeps Prettify from rounding variables. */
export function useEditorHabits(): void {
  const { queryEditor, variableEditor, headerEditor, responseEditor } = useEditorContext({ nonNull: true });
  useEffect(() => bindKeys(queryEditor), [queryEditor]);
  useEffect(() => bindKeys(variableEditor), [variableEditor]);
  useEffect(() => bindKeys(headerEditor), [headerEditor]);
  useEffect(() => bindKeys(responseEditor), [responseEditor]);
  useEffect(
    () => (queryEditor && variableEditor ? keepDigits(queryEditor, variableEditor) : undefined),
    [queryEditor, variableEditor],
  );
}

/** Only Tab accepts a completion, and it otherwise moves the focus on. */
function bindKeys(editor: Editor | null): void {
  if (!editor) return;
  editor.addKeyMap({ Tab: false, "Shift-Tab": false });
  const Enter = (_editor: Editor, list: { close(): void }): void => {
    list.close();
    editor.execCommand("newlineAndIndent");
  };
  // GraphiQL keeps the schema in this object, so it is changed in place.
  const { hintOptions } = (editor as { options?: { hintOptions: object | null } }).options ?? {};
  Object.assign(hintOptions ?? {}, { extraKeys: { Enter } });
}

/** Prettify replaces the variables alone. A tab or an entry of the history replaces the query first. */
function keepDigits(queryEditor: Editor, variableEditor: Editor): () => void {
  type Listener = (
    editor: Editor,
    change: { origin?: string; text: string[]; update?(from?: undefined, to?: undefined, text?: string[]): void },
  ) => void;
  let isReplacingAll = false;
  const onQuery: Listener = (_editor, { origin }) => {
    isReplacingAll = origin === "setValue";
    queueMicrotask(() => {
      isReplacingAll = false;
    });
  };
  const onVariables: Listener = (editor, change) => {
    if (change.origin !== "setValue" || isReplacingAll) return;
    change.update?.(undefined, undefined, prettified(editor.getValue()).split("\n"));
  };
  queryEditor.on("beforeChange", onQuery);
  variableEditor.on("beforeChange", onVariables);
  return () => {
    queryEditor.off("beforeChange", onQuery);
    variableEditor.off("beforeChange", onVariables);
  };
}

function prettified(json: string): string {
  try {
    return stringify(parse(json), null, 2) ?? json;
  } catch {
    return json;
  }
}
