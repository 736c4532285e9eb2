import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import type { Failure } from "../bindings";

const ROLES = { error: "alert", note: "note", done: "status" };

export function Notice({ tone, children }: { tone: "error" | "note" | "done"; children: ReactNode }) {
  return (
    <div className={`notice selectable ${tone}`} role={ROLES[tone]}>
      {children}
    </div>
  );
}

/** Messages mark names with backticks. */
export function Message({ text }: { text: string }) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));
}

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
}

/** Fills a pane that has nothing to show, and says what to do next. */
export function Empty({ icon: Icon, title, children }: EmptyProps) {
  return (
    <div className="empty">
      <Icon />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

/** Why a command did nothing, if it failed. */
export function Refusal({
  failure,
  children,
}: {
  failure: Failure | null | undefined;
  children?: ReactNode;
}) {
  if (!failure) return null;
  const { position, message } = failure;
  return (
    <Notice tone="error">
      {position && <strong>{`Line ${position.line}, column ${position.column}: `}</strong>}
      <Message text={message} /> {children}
    </Notice>
  );
}
