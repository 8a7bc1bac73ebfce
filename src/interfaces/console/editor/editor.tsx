import { autocompletion } from "@codemirror/autocomplete";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, type EditorState } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";
import { type ReactNode, useCallback, useEffect, useState } from "react";
import { likelyLanguage } from "../../../query/language/detect.js";
import type { Graph } from "../api/graphs.js";
import { useLibrary } from "../api/library.js";
import { useSchemas } from "../api/schemas.js";
import { useDraft } from "../state/draft.js";
import { type ErrorMark, useRun } from "../state/run.js";
import { completionSource } from "./completion.js";
import { EDITOR_SETUP } from "./setup.js";
import { SYNTAX } from "./tokens.js";

const languageSupport = new Compartment();

/** Edits the draft. */
export function Editor({ graph }: { readonly graph: Graph }): ReactNode {
  const [view, setView] = useState<EditorView>();
  const text = useDraft((draft) => draft.text);
  const language = useDraft((draft) => (draft.language === "Auto" ? likelyLanguage(draft.text) : draft.language));
  const mark = useRun(({ run }) => (run?.mark?.text === text ? run.mark : undefined));
  const schemas = useSchemas(graph).data;
  const library = useLibrary().data;

  const attach = useCallback((parent: HTMLDivElement) => {
    const extensions = [EDITOR_SETUP, languageSupport.of([]), EditorView.updateListener.of(saveDraft)];
    const created = new EditorView({ parent, doc: useDraft.getState().text, extensions });
    const unsubscribe = useDraft.subscribe((draft) => showText(created, draft.text));
    useDraft.setState({ selection: undefined });
    setView(created);
    created.focus();
    return () => {
      unsubscribe();
      created.destroy();
    };
  }, []);

  useEffect(() => {
    const source = completionSource({ language, schemas, library });
    // With fuzzy matching, a list would open after almost any name.
    const completion = autocompletion({ override: [source], filterStrict: true, icons: false, defaultKeymap: false });
    view?.dispatch({ effects: languageSupport.reconfigure([SYNTAX[language], completion]) });
  }, [view, language, schemas, library]);

  useEffect(() => {
    if (!view) return;
    const diagnostics = mark ? [diagnosticAt(mark, view.state)] : [];
    const effects = diagnostics.map(({ from }) => EditorView.scrollIntoView(from));
    view.dispatch(setDiagnostics(view.state, diagnostics), { effects });
  }, [view, mark]);

  return <div className="editor" ref={attach} />;
}

function saveDraft({ docChanged, selectionSet, state }: ViewUpdate): void {
  if (!docChanged && !selectionSet) return;
  const { from, to, empty } = state.selection.main;
  useDraft.setState({ text: state.doc.toString(), selection: empty ? undefined : { from, to } });
}

/** Takes over a text that was put in the draft from elsewhere. Undo brings the old one back. */
function showText(view: EditorView, text: string): void {
  if (text === view.state.doc.toString()) return;
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, selection: { anchor: text.length } });
}

/** The gateway gives only where a fault starts, so the mark covers the word or symbol there. */
function diagnosticAt({ offset, message }: ErrorMark, state: EditorState): Diagnostic {
  const from = Math.min(offset, state.doc.length);
  const token = /^(?:@?[\p{L}\p{N}_]+|\S)/u.exec(state.sliceDoc(from, from + 200))?.[0] ?? "";
  return { from, to: from + token.length, severity: "error", message };
}
