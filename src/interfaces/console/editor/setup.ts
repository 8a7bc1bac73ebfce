import {
  acceptCompletion,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
  completionKeymap,
  currentCompletions,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { drawSelection, EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { styleNonce } from "../nonce.js";

const HIGHLIGHTING = HighlightStyle.define([
  { tag: tags.keyword, class: "token-keyword" },
  { tag: tags.typeName, class: "token-schema" },
  { tag: tags.propertyName, class: "token-property" },
  { tag: tags.function(tags.variableName), class: "token-function" },
  { tag: tags.string, class: "token-string" },
  { tag: [tags.number, tags.atom], class: "token-number" },
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.punctuation, class: "token-punctuation" },
]);

/** What the editor has whatever its language. Only Tab accepts a completion, and it otherwise moves the focus on. */
export const EDITOR_SETUP: Extension = [
  EditorView.cspNonce.of(styleNonce),
  EditorView.contentAttributes.of({ "aria-label": "Statement" }),
  EditorView.lineWrapping,
  placeholder("Write GQL or UQL, such as MATCH p = ()->() RETURN p LIMIT 50"),
  lineNumbers(),
  history(),
  drawSelection(),
  highlightSpecialChars(),
  bracketMatching(),
  closeBrackets(),
  syntaxHighlighting(HIGHLIGHTING),
  keymap.of([
    { key: "Tab", run: acceptCompletion },
    { key: "Escape", run: (view) => currentCompletions(view.state).length > 0 && closeCompletion(view) },
    ...completionKeymap.filter(({ key }) => key !== "Enter" && key !== "Escape"),
    ...closeBracketsKeymap,
    // The page runs and cancels the statement on these keys.
    ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter" && key !== "Escape"),
    ...historyKeymap,
  ]),
];
