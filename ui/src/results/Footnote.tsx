import { ChevronLeft, ChevronRight, ChevronsLeft, ChevronsRight, LoaderCircle } from "lucide-react";
import { useState } from "react";
import { commands, type PagePlace, type PageTurn, type RunResult } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { report } from "../state/failure";
import { cancelRun, turnPage } from "../state/running";
import { useTask } from "../state/useTask";

interface FootnoteProps {
  runId: number;
  result: RunResult;
  isTurning: boolean;
}

/** Says which rows are not on show, and leads to them. */
export function Footnote({ runId, result: { cut, before_limit, page }, isTurning }: FootnoteProps) {
  if (!cut && !before_limit && !page) return null;
  return (
    <div className="footnote row hint" role="status" data-cut={cut !== null}>
      {page && <Pager page={page} />}
      {cut ?? before_limit}
      {cut && (
        <Button look="link" onClick={() => report(turnPage("first"))}>
          Page through it
        </Button>
      )}
      <Count runId={runId} withoutLimit={before_limit !== null} key={before_limit && runId} />
      {isTurning && (
        <>
          <LoaderCircle className="spin" />
          <Button look="link" onClick={cancelRun}>
            Stop
          </Button>
        </>
      )}
    </div>
  );
}

function Pager({ page: { label, has_previous, has_next } }: { page: PagePlace }) {
  // A disabled button would drop the keyboard's focus on reaching an end.
  const turning = (turn: PageTurn, isPossible: boolean) => ({
    "aria-disabled": !isPossible,
    onClick: () => isPossible && report(turnPage(turn)),
  });
  return (
    <span className="row pager">
      <IconButton icon={ChevronsLeft} label="First page" {...turning("first", has_previous)} />
      <IconButton icon={ChevronLeft} label="Previous page" {...turning("previous", has_previous)} />
      <IconButton icon={ChevronRight} label="Next page" {...turning("next", has_next)} />
      <IconButton icon={ChevronsRight} label="Last page" {...turning("last", has_next)} />
      <strong>{label}</strong>
    </span>
  );
}

interface CountProps {
  runId: number;
  withoutLimit: boolean;
}

function Count(props: CountProps) {
  const [isAsked, setAsked] = useState(false);
  if (isAsked) return <Counted {...props} />;
  return (
    <Button look="link" onClick={() => setAsked(true)}>
      Count all the rows
    </Button>
  );
}

function Counted({ runId, withoutLimit }: CountProps) {
  const { value, failure } = useTask((id) => commands.countRows(id, runId, withoutLimit));
  if (!value) return <span className="clip">{failure?.message ?? "Counting…"}</span>;
  return <strong>{`${value} ${withoutLimit ? "without the limit" : "in all"}.`}</strong>;
}
