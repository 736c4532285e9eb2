import type { CSSProperties } from "react";

/** Seen from afar it fills the card, at a size that suits its length. */
export function CardTitle({ title }: { title: string }) {
  return (
    <strong className="clip" style={{ "--letters": title.length } as CSSProperties}>
      {title}
    </strong>
  );
}
