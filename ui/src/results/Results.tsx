import {
  ArrowDownUp,
  CircleAlert,
  CircleStop,
  LoaderCircle,
  Maximize2,
  Minimize2,
  Table2,
} from "lucide-react";
import { useState } from "react";
import { commands, type GridColumn, type RunResult } from "../bindings";
import { ChartPane } from "../chart/ChartPane";
import { Button, IconButton } from "../controls/Button";
import { Empty, Refusal } from "../controls/Notice";
import { TabStrip } from "../controls/TabStrip";
import { report } from "../state/failure";
import { useReply } from "../state/hooks";
import { cancelRun, isOutdated, runQuery, shownRun } from "../state/running";
import { RESULT_PANES, type Run, type TabState } from "../state/tabs";
import { useView } from "../state/view";
import { Footnote } from "./Footnote";
import { Grid } from "./Grid";
import { HistoryPane } from "./HistoryPane";
import { showPane, toggleExtremes, toggleRoom } from "./panes";
import { PlanPane } from "./PlanPane";
import { PAGE_SIZE } from "./useRows";

export function Results({ tab }: { tab: TabState }) {
  const { breadcrumbs, runnable, has_chart } = useView();
  const run = shownRun(tab);
  const isRunning = run?.status === "running";
  const outdated = run !== undefined && !isRunning && isOutdated(tab, run);
  const pane = tab.pane ?? (has_chart ? "Chart" : "Table");
  const percent = isRunning ? run.progress?.percent : null;
  return (
    <section className="pane results" aria-label="Results" aria-busy={isRunning} data-outdated={outdated}>
      <div className="bar">
        <TabStrip label="Result" tabs={RESULT_PANES} current={pane} onChange={showPane} />
        {breadcrumbs.length > 1 && <strong className="clip">Preview of {breadcrumbs.at(-1)?.label}</strong>}
        <span className="grow" />
        <span className="muted clip run-summary" title={outdated ? undefined : summaryOf(run)}>
          {outdated ? "The query or a source has changed." : summaryOf(run)}
        </span>
        {outdated && runnable && (
          <Button look="link" onClick={() => report(runQuery())}>
            Run again
          </Button>
        )}
        {pane === "Table" && (
          <IconButton
            icon={ArrowDownUp}
            label="Minimum and maximum"
            aria-pressed={tab.wantsExtremes}
            onClick={toggleExtremes}
          />
        )}
        <IconButton
          className="room-toggle"
          icon={tab.isRoomy ? Minimize2 : Maximize2}
          label={tab.isRoomy ? "Show the canvas" : "Hide the canvas"}
          onClick={toggleRoom}
        />
        {typeof percent === "number" && <span className="run-progress" style={{ width: `${percent}%` }} />}
      </div>
      {pane === "Plan" && <PlanPane tab={tab} />}
      {pane === "History" && <HistoryPane revision={`${run?.id} ${run?.status}`} />}
      {(pane === "Table" || pane === "Chart") &&
        (run ? <Outcome tab={tab} run={run} isChart={pane === "Chart"} /> : <NotRun />)}
      {(pane === "Table" || pane === "Chart") && run?.status === "done" && !outdated && (
        <Footnote runId={run.id} result={run.result} isTurning={run.turning !== undefined} />
      )}
    </section>
  );
}

function summaryOf(run: Run | undefined): string | undefined {
  if (run?.status === "done") return run.result.summary;
  if (run?.status !== "running" || !run.progress?.row_count) return undefined;
  return `${run.progress.row_count.toLocaleString("en")} rows so far · ${run.progress.text}`;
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

function Outcome({ tab, run, isChart }: { tab: TabState; run: Run; isChart: boolean }) {
  const rows = { runId: run.id, wantsExtremes: tab.wantsExtremes };
  switch (run.status) {
    case "done": {
      const { result } = run;
      if (isChart) return <ChartPane key={run.id} tab={tab} runId={run.id} columns={result.columns} />;
      return (
        <Rows key={run.id} {...rows} columns={result.columns} rowCount={result.row_count} result={result} />
      );
    }
    case "running": {
      const { progress } = run;
      if (progress?.row_count && !isChart)
        return <Rows key={run.id} {...rows} columns={progress.columns} rowCount={progress.row_count} />;
      return (
        <div className="empty running">
          <LoaderCircle className="spin" />
          <strong>Running…{typeof progress?.percent === "number" && ` ${progress.percent}%`}</strong>
          <p>{progress?.text}</p>
          <Button onClick={cancelRun}>Cancel</Button>
        </div>
      );
    }
    case "failed":
      if (run.failure.code === "cancelled") {
        return (
          <Empty icon={CircleStop} title="Cancelled">
            <p>The query was stopped on the server.</p>
          </Empty>
        );
      }
      return (
        <div className="result-text run-failure grow">
          <Refusal failure={run.failure}>
            {run.failure.code === "server" &&
              run.failure.path !== null &&
              "The part that failed is marked in red."}
          </Refusal>
        </div>
      );
  }
}

interface RowsProps {
  runId: number;
  columns: GridColumn[];
  rowCount: number;
  result?: RunResult;
  wantsExtremes: boolean;
}

function Rows(props: RowsProps) {
  // Each report of progress brings the same columns anew.
  const [columns] = useState(props.columns);
  const { value: firstPage, failure } = useReply(String(Math.min(props.rowCount, PAGE_SIZE)), () =>
    commands.resultRows(props.runId, 0, PAGE_SIZE),
  );
  if (firstPage) return <Grid {...props} columns={columns} firstPage={firstPage} />;
  return (
    <div className="result-text grow">
      <Refusal failure={props.result && failure} />
    </div>
  );
}
