import { CircleAlert } from "lucide-react";
import type { Problem } from "../bindings";
import { Button } from "../controls/Button";
import { Message, Notice } from "../controls/Notice";
import { moveFocus, send } from "../state/editing";
import { report } from "../state/failure";
import { usePointer } from "../state/pointing";
import { useView } from "../state/view";

export function hasError(problems: Problem[]): boolean {
  return problems.some((problem) => problem.severity === "error");
}

/** The sign on a card, edge or chip that something is wrong with it. */
export function ProblemSign({ problems }: { problems: Problem[] }) {
  if (problems.every((problem) => problem.severity === "note")) return null;
  return <CircleAlert role="img" aria-label="Has a problem" />;
}

export function Problems({ problems, onFixed }: { problems: Problem[]; onFixed?: () => void }) {
  return problems.map((problem, index) => <ProblemNotice key={index} problem={problem} onFixed={onFixed} />);
}

function ProblemNotice({ problem, onFixed }: { problem: Problem; onFixed?: () => void }) {
  const { focus } = useView();
  return (
    <div {...usePointer(problem.path)}>
      <Notice tone={problem.severity === "error" ? "error" : "note"}>
        <Message text={problem.message} />
        <span className="fixes">
          {problem.fixes.map(({ label, edit }) => (
            <Button
              key={label}
              look="link"
              onClick={() => {
                send(edit);
                onFixed?.();
              }}
            >
              <span>
                <Message text={label} />
              </span>
            </Button>
          ))}
          {problem.focus !== focus && (
            <Button look="link" onClick={() => report(moveFocus(problem.focus))}>
              Go there
            </Button>
          )}
        </span>
      </Notice>
    </div>
  );
}
