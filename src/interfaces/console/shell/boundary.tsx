import { Component, type ReactNode } from "react";
import { Button } from "../controls/button.js";
import { FailureNotice } from "../controls/notice.js";

/** Shows a fault of the console itself, which would otherwise leave the page blank. */
export class Boundary extends Component<{ readonly children: ReactNode }, { readonly error?: unknown }> {
  override state: { readonly error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { readonly error: unknown } {
    return { error };
  }

  override componentDidCatch(error: unknown): void {
    reportError(error);
  }

  override render(): ReactNode {
    if (this.state.error === undefined) return this.props.children;
    return (
      <main className="entrance">
        <FailureNotice error={this.state.error}>
          <Button onClick={() => location.reload()}>Reload the console</Button>
        </FailureNotice>
      </main>
    );
  }
}
