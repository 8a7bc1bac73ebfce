import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Button } from "./button.js";
import { FailureNotice } from "./notice.js";
import { Loading } from "./placeholder.js";

/** Stands in for what is still being read, or could not be. */
export function Unloaded({ query, title }: { readonly query: UseQueryResult; readonly title: string }): ReactNode {
  if (!query.error) return <Loading title={title} />;
  return (
    <div className="unloaded">
      <FailureNotice error={query.error}>
        <Button onClick={() => query.refetch()}>Try again</Button>
      </FailureNotice>
    </div>
  );
}
