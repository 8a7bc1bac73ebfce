import type { ReactNode } from "react";
import type { Graph } from "../api/graphs.js";
import { useSchemas } from "../api/schemas.js";
import { once } from "../controls/button.js";
import { loadDraft, useDraft } from "../state/draft.js";
import { mayBeWriting, startRun, useRun } from "../state/run.js";
import { DEMO_GRAPH, DEMO_TOPICS, type Example } from "./examples.js";
import { starterTopics } from "./starters.js";

export function ExampleList({ graph, onPick }: { readonly graph: Graph; onPick(): void }): ReactNode {
  const schemas = useSchemas(graph).data;
  const current = useDraft((draft) => draft.text);
  const mustWait = useRun(mayBeWriting);
  // A user's own graph may have the demo's name.
  const isDemo = graph.name === DEMO_GRAPH && (schemas?.nodes.some(({ name }) => name === "Vessel") ?? true);
  const run = ({ text, params, mode = "run" }: Example): Promise<void> => {
    loadDraft({ text, params });
    onPick();
    return startRun(graph, mode);
  };
  return (isDemo ? DEMO_TOPICS : starterTopics(schemas)).map(({ title, examples }) => (
    <section key={title} className="topic">
      <h2>{title}</h2>
      {examples.map((example) => (
        <button
          key={example.title}
          type="button"
          className="example"
          aria-current={example.text === current}
          disabled={mustWait}
          title={mustWait ? "Wait for the running statement, or cancel it" : undefined}
          onClick={once(() => run(example))}
        >
          <span>{example.title}</span> <small>{example.language}</small>
        </button>
      ))}
    </section>
  ));
}
