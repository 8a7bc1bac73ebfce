import { QueryClientProvider } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { createRoot } from "react-dom/client";
import { cache } from "../api/cache.js";
import { Boundary } from "./boundary.js";
import { Gate } from "./gate.js";

export function mount(page: ReactNode): void {
  createRoot(document.body.appendChild(Object.assign(document.createElement("div"), { className: "window" }))).render(
    <QueryClientProvider client={cache}>
      <Boundary>
        <Gate>{page}</Gate>
      </Boundary>
    </QueryClientProvider>,
  );
}
