import type { CommonValue } from "../bindings";
import { useReply } from "../state/hooks";

export const SUGGEST_DELAY_MS = 200;

interface SuggestionsProps {
  text: string;
  suggest: (text: string) => Promise<CommonValue[]>;
  onPick: (value: string) => void;
}

/** The common values that contain what has been typed. */
export function Suggestions({ text, suggest, onPick }: SuggestionsProps) {
  const common = useReply(text, () => suggest(text), text ? SUGGEST_DELAY_MS : 0).value ?? [];
  return (
    <ul className="value-list sampled" aria-label="Common values">
      {common.map(({ value, count }) => (
        <li key={value} className="row">
          <button type="button" className="clip" onClick={() => onPick(value)}>
            {value || "(empty)"}
          </button>
          <span className="hint">{count}</span>
        </li>
      ))}
    </ul>
  );
}
