import { useReply } from "../state/hooks";
import { type Suggest, SUGGEST_DELAY_MS } from "./options";

interface SuggestionsProps {
  text: string;
  suggest: Suggest;
  onPick: (value: string) => void;
}

/** The common values that contain what has been typed. */
export function Suggestions({ text, suggest, onPick }: SuggestionsProps) {
  const common = useReply(text, () => suggest(text), text ? SUGGEST_DELAY_MS : 0).value ?? [];
  return (
    <ul className="value-list sampled" aria-label="Common values">
      {common.map(({ value, hint }) => (
        <li key={value} className="row">
          <button type="button" className="clip" onClick={() => onPick(value)}>
            {value || "(empty)"}
          </button>
          <span className="hint">{hint}</span>
        </li>
      ))}
    </ul>
  );
}
