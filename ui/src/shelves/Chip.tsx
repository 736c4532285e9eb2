import { Plus, X } from "lucide-react";
import type { KeyboardEvent, ReactNode } from "react";
import type { Phrase, Problem } from "../bindings";
import { IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { Popover } from "../controls/Popover";
import { send } from "../state/editing";
import { usePointer } from "../state/pointing";
import { hasError, ProblemSign, Problems } from "./Problems";

export const EDITOR_WIDTH = 340;

interface ChipProps {
  chip: { path: string; sentence: Phrase[]; problems: Problem[]; spec?: object };
  tone: "filter" | "column" | "measure" | "plain";
  suffix?: ReactNode;
  width?: number;
  /** Its editor. */
  children: (close: () => void) => ReactNode;
}

export function Chip({
  chip: { path, sentence, problems, spec },
  tone,
  suffix,
  width = EDITOR_WIDTH,
  children,
}: ChipProps) {
  const text = sentence.map((phrase) => phrase.text).join("");
  const remove = () => send({ type: "remove", path });
  const removeByKey = (event: KeyboardEvent) => {
    if (event.key !== "Delete" && event.key !== "Backspace") return;
    // WebKit would also delete at the caret, wherever that was left.
    event.preventDefault();
    // The next chip moves into this button. After the last, the button that adds one is next.
    const next = event.currentTarget.parentElement?.nextElementSibling;
    if (next instanceof HTMLButtonElement) next.focus();
    remove();
  };
  const trigger = (
    <button
      type="button"
      className={classes("chip", hasError(problems) ? "broken" : tone)}
      title={problems[0]?.message ?? text}
      data-path={path}
      onKeyDown={removeByKey}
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
          // An undo may put another chip in this place while its editor is open.
          <div key={JSON.stringify(spec ?? text)} className="stack">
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
