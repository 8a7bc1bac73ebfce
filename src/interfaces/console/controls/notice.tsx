import { CircleAlert, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Failure } from "../api/failure.js";

const ICONS = { error: CircleAlert, warning: TriangleAlert, info: Info };

interface NoticeProps {
  readonly tone: keyof typeof ICONS;
  readonly children: ReactNode;
}

export function Notice({ tone, children }: NoticeProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={tone === "error" ? "alert" : "note"}>
      <Icon aria-hidden />
      <div>{children}</div>
    </div>
  );
}

export function FailureNotice({
  error,
  children,
}: {
  readonly error: unknown;
  readonly children?: ReactNode;
}): ReactNode {
  const { code, message } = Failure.from(error);
  return (
    <Notice tone="error">
      <strong>{code}</strong>
      <p>{message}</p>
      {children}
    </Notice>
  );
}
