import { LoaderCircle } from "lucide-react";
import { Button } from "./Button";

interface WorkingProps {
  text: string;
  percent?: number | null;
  onCancel?: () => void;
}

/** Says what is going on, with a bar if it is known how far it has come. */
export function Working({ text, percent = null, onCancel }: WorkingProps) {
  return (
    <p className="row grow muted" role="status">
      {percent === null ? (
        <LoaderCircle className="spin" />
      ) : (
        <span className="progress" role="progressbar" aria-label="Progress" aria-valuenow={percent}>
          <span style={{ width: `${percent}%` }} />
        </span>
      )}
      <span className={onCancel ? "grow" : "clip"}>{text}</span>
      {onCancel && <Button onClick={onCancel}>Cancel</Button>}
    </p>
  );
}
