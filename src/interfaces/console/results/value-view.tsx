// biome-ignore-all lint/suspicious/noArrayIndexKey: a path or a list may hold one element twice, and never changes.
import { Fragment, type ReactNode } from "react";
import { captionOf, type GraphNode, type GraphPath, isEdge, isNode, isPath } from "../api/elements.js";
import type { Json, JsonObject } from "../api/statements.js";
import { Clipped } from "../controls/clipped.js";
import type { Palette } from "../drawing/palette.js";
import { Swatch } from "../drawing/swatch.js";
import { formatCount } from "../format.js";

const MAX_CHIPS = 30;

interface Painted {
  readonly palette: Palette;
}

export function ValueView({ value, palette }: Painted & { readonly value: Json }): ReactNode {
  if (value === null) return <span className="absent">null</span>;
  if (value === "") return <span className="absent">empty</span>;
  if (typeof value === "string") return <Clipped text={value} />;
  if (typeof value !== "object") return String(value);
  if (isPath(value)) return <PathChips path={value} palette={palette} />;
  if (isNode(value)) {
    return (
      <>
        <NodeChip node={value} palette={palette} /> <Properties values={{ _id: value.id, ...value.values }} />
      </>
    );
  }
  if (isEdge(value)) {
    return (
      <>
        <span className="chip">{value.schema ?? "edge"}</span>{" "}
        <Properties values={{ _from: value.from, _to: value.to, ...value.values }} />
      </>
    );
  }
  return (
    <code>
      <Clipped text={printInline(value)} />
    </code>
  );
}

function NodeChip({ node, palette }: Painted & { readonly node: GraphNode }): ReactNode {
  return (
    <span className="chip" title={node.labels.join(", ")}>
      <Swatch colour={palette(node.schema)} />
      <span>{captionOf(node).slice(0, 100)}</span>
    </span>
  );
}

function PathChips({ path: { nodes, edges }, palette }: Painted & { readonly path: GraphPath }): ReactNode {
  return (
    <span className="path">
      {nodes.slice(0, MAX_CHIPS).map((node, index) => {
        const edge = edges[index];
        return (
          <Fragment key={index}>
            <NodeChip node={node} palette={palette} />
            {edge && (
              <small>{edge.from_uuid === node.uuid ? `${edge.schema ?? ""} →` : `← ${edge.schema ?? ""}`}</small>
            )}
          </Fragment>
        );
      })}
      {nodes.length > MAX_CHIPS && <small>{formatCount(nodes.length - MAX_CHIPS)} more</small>}
    </span>
  );
}

function Properties({ values }: { readonly values: JsonObject }): ReactNode {
  return (
    <code className="properties">
      <Clipped text={printInline(values).slice(1, -1)} length={160} />
    </code>
  );
}

/** Like JSON, with spaces to break a line at, and with bare keys. */
function printInline(value: Json): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(printInline).join(", ")}]`;
  const members = Object.entries(value).map(([key, member]) => `${key}: ${printInline(member)}`);
  return `{${members.join(", ")}}`;
}
