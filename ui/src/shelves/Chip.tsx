import { Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import type { Phrase, Problem } from "../bindings";
import { IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { Popover } from "../controls/Popover";
import { send } from "../state/editing";
import { usePointer } from "../state/pointing";
import { hasError, ProblemSign, Problems } from "./Problems";

export const EDITOR_WIDTH = 340;

interface ChipProps {
  chip: { path: string; sentence: Phrase[]; problems: Problem[] };
  tone: "filter" | "column" | "measure" | "plain";
  suffix?: ReactNode;
  width?: number;
  /** Its editor. */
  children: (close: () => void) => ReactNode;
}

export function Chip({
  chip: { path, sentence, problems },
  tone,
  suffix,
  width = EDITOR_WIDTH,
  children,
}: ChipProps) {
  const text = sentence.map((phrase) => phrase.text).join("");
  const remove = () => send({ type: "remove", path });
  const trigger = (
    <button
      type="button"
      className={classes("chip", hasError(problems) ? "broken" : tone)}
      title={problems[0]?.message ?? text}
      onKeyDown={({ key }) => (key === "Delete" || key === "Backspace") && remove()}
      {...usePointer(path)}
    >
      <ProblemSign problems={problems} />
      <span className="clip">
        {sentence.map((phrase, index) => (
          <span key={index} className={`phrase-${phrase.style}`}>
            {phrase.text}
          </span>
        ))}
      </span>
      {suffix}
    </button>
  );
  return (
    <span className="chip-holder">
      <Popover label={`Edit ${text}`} trigger={trigger} width={width}>
        {(close) => (
          <div className="stack">
            <Problems problems={problems} onFixed={close} />
            {children(close)}
          </div>
        )}
      </Popover>
      <IconButton className="chip-remove" icon={X} label={`Remove ${text}`} tabIndex={-1} onClick={remove} />
    </span>
  );
}

export function AddChip({ label, children }: { label: string; children: (close: () => void) => ReactNode }) {
  return (
    <Popover label={label} trigger={<IconButton icon={Plus} label={label} />} width={EDITOR_WIDTH}>
      {children}
    </Popover>
  );
}
