import { Check, LoaderCircle } from "lucide-react";
import type { DiffLine, PlannedStep, PlannedTable } from "../bindings";
import { Button } from "../controls/Button";
import { Message } from "../controls/Notice";

interface Progress {
  /** How many of the plan's steps have run. */
  done: number;
  isRunning: boolean;
  decline: (proposal: string) => void;
}

/** How one table's statement changes, and the steps that do it. */
export function TableChange({ table, ...progress }: Progress & { table: PlannedTable }) {
  return (
    <section className="table-change selectable" aria-label={`Changes to ${table.name}`}>
      <h3>{table.name}</h3>
      <div className="diff mono">
        {table.diff.map((line, index) => (
          <Line key={index} {...line} />
        ))}
      </div>
      <ul>
        {table.steps.map((step) => (
          <Step key={step.number} step={step} {...progress} />
        ))}
      </ul>
    </section>
  );
}

function Line({ change, text }: DiffLine) {
  const Tag = change === "added" ? "ins" : change === "removed" ? "del" : "span";
  return <Tag className={change}>{text}</Tag>;
}

function Step({ step, done, isRunning, decline }: Progress & { step: PlannedStep }) {
  const { number, summary, sql, destructive, proposals, breaks, notes } = step;
  const isNext = isRunning && number === done + 1;
  return (
    <li className="plan-step">
      <span className="step-mark hint">
        {number <= done ? <Check aria-label="Done" /> : isNext ? <LoaderCircle className="spin" /> : number}
      </span>
      <div className="stack tight grow">
        <details>
          <summary title="Shows its SQL">
            <Message text={summary} />
          </summary>
          <pre className="mono">{sql}</pre>
        </details>
        {destructive !== null && (
          <p className="step-risk">
            <strong>Destructive.</strong> <Message text={destructive} />
          </p>
        )}
        {proposals.map((old) => (
          <p key={old} className="hint">
            The rename is a guess.{" "}
            <Button look="link" disabled={isRunning || done > 0} onClick={() => decline(old)}>
              Drop {old} instead
            </Button>
          </p>
        ))}
        {breaks.map((text) => (
          <p key={text} className="step-break">
            <Message text={text} />
          </p>
        ))}
        {notes.map((text) => (
          <p key={text} className="hint">
            <Message text={text} />
          </p>
        ))}
      </div>
    </li>
  );
}
