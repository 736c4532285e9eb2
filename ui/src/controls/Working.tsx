import { LoaderCircle } from "lucide-react";

/** Says what is going on, with a bar if it is known how far it has come. */
export function Working({ text, percent = null }: { text: string; percent?: number | null }) {
  return (
    <p className="row grow muted" role="status">
      {percent === null ? (
        <LoaderCircle className="spin" />
      ) : (
        <span className="progress" role="progressbar" aria-label="Progress" aria-valuenow={percent}>
          <span style={{ width: `${percent}%` }} />
        </span>
      )}
      <span className="clip">{text}</span>
    </p>
  );
}
