import type { LucideIcon } from "lucide-react";
import type { ComponentProps, MouseEvent, ReactNode } from "react";

interface ButtonProps extends ComponentProps<"button"> {
  readonly icon?: LucideIcon;
  readonly look?: "primary" | "plain" | "quiet";
}

export function Button({ icon: Icon, look = "plain", className = "", children, ...rest }: ButtonProps): ReactNode {
  return (
    <button type="button" className={`button ${look} ${className}`} {...rest}>
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

export function IconButton({ label, className = "", ...rest }: ButtonProps & { readonly label: string }): ReactNode {
  return <Button look="quiet" className={`square ${className}`} aria-label={label} title={label} {...rest} />;
}

/** A click handler for which a double-click is one click. */
export function once(act: () => unknown): (event: MouseEvent) => void {
  return ({ detail }) => detail <= 1 && act();
}
