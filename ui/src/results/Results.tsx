import { CircleAlert, CircleStop, LoaderCircle, Table2 } from "lucide-react";
import { commands, type RunResult } from "../bindings";
import { Button } from "../controls/Button";
import { Empty, Refusal } from "../controls/Notice";
import { report } from "../state/failure";
import { useReply } from "../state/hooks";
import { cancelRun, isOutdated, runQuery, shownRun } from "../state/running";
import type { Run, TabState } from "../state/tabs";
import { useView } from "../state/view";
import { Grid } from "./Grid";
import { PAGE_SIZE } from "./useRows";

export function Results({ tab }: { tab: TabState }) {
  const { breadcrumbs, runnable } = useView();
  const run = shownRun(tab);
  const outdated = run !== undefined && run.status !== "running" && isOutdated(tab, run);
  return (
    <section className="pane results" aria-label="Results" data-outdated={outdated}>
      <div className="bar">
        <strong className="clip">
          {breadcrumbs.length > 1 ? `Preview of ${breadcrumbs.at(-1)?.label}` : "Result"}
        </strong>
        <span className="grow" />
        {outdated && <span className="muted clip">The query has changed since this ran.</span>}
        {outdated && runnable && (
          <Button look="link" onClick={() => report(runQuery())}>
            Run again
          </Button>
        )}
        {!outdated && run?.status === "done" && (
          <span className="muted clip run-summary">{run.result.summary}</span>
        )}
      </div>
      {run ? <Outcome run={run} /> : <NotRun />}
    </section>
  );
}

function NotRun() {
  const { runnable, canvas } = useView();
  if (runnable) {
    return (
      <Empty icon={Table2} title="Ready to run">
        <p>Press Run, or Ctrl+Enter, to see the rows.</p>
      </Empty>
    );
  }
  if (canvas.cards.length === 0)
    return (
      <Empty icon={Table2} title="Rows appear here">
        <p>Add a table, then run the query.</p>
      </Empty>
    );
  return (
    <Empty icon={CircleAlert} title="Not ready to run">
      <p>The list on the right says what is left to do.</p>
    </Empty>
  );
}

function Outcome({ run }: { run: Run }) {
  switch (run.status) {
    case "done":
      return <Rows key={run.id} runId={run.id} result={run.result} />;
    case "running":
      return (
        <div className="empty running">
          <LoaderCircle className="spin" />
          <strong>Running…{typeof run.progress?.percent === "number" && ` ${run.progress.percent}%`}</strong>
          <p>{run.progress?.text}</p>
          <Button onClick={cancelRun}>Cancel</Button>
        </div>
      );
    case "failed":
      if (run.failure.code === "cancelled") {
        return (
          <Empty icon={CircleStop} title="Cancelled">
            <p>The query was stopped on the server.</p>
          </Empty>
        );
      }
      return (
        <div className="run-failure grow">
          <Refusal failure={run.failure} />
        </div>
      );
  }
}

function Rows({ runId, result }: { runId: number; result: RunResult }) {
  const { value: firstPage, failure } = useReply(String(runId), () =>
    commands.resultRows(runId, 0, PAGE_SIZE),
  );
  if (!firstPage)
    return (
      <div className="run-failure grow">
        <Refusal failure={failure} />
      </div>
    );
  return (
    <>
      <Grid runId={runId} result={result} firstPage={firstPage} />
      {result.cut && <p className="cut hint">{result.cut}</p>}
    </>
  );
}
