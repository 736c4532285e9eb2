import { useState } from "react";
import type { Problem } from "../bindings";
import { Button } from "../controls/Button";
import { copy } from "../controls/clipboard";
import { Panel, Split, Splitter } from "../controls/Split";
import { TabStrip } from "../controls/TabStrip";
import { Problems } from "../shelves/Problems";
import type { TabState } from "../state/tabs";
import { useView } from "../state/view";
import { GeneratedPane } from "./GeneratedPane";
import { Parameters } from "./Parameters";
import { ResultTypes } from "./ResultTypes";
import { JsonPane, SqlPane, Unapplied } from "./SourcePanes";

const PANES = ["SQL", "TypeScript", "Rust", "JSON"] as const;

export function Inspector({ tab }: { tab: TabState }) {
  const view = useView();
  const [pane, setPane] = useState<(typeof PANES)[number]>(tab.typed?.language === "json" ? "JSON" : "SQL");
  const text = {
    SQL: view.sql.text,
    TypeScript: view.code?.typescript,
    Rust: view.code?.rust,
    JSON: view.text,
  }[pane];
  const errors = view.problems.filter((problem) => problem.severity === "error");
  const notes = view.problems.filter((problem) => problem.severity !== "error");
  return (
    <aside className="pane" aria-label="Inspector">
      <div className="bar">
        <TabStrip label="Code" tabs={PANES} current={pane} onChange={setPane} />
        <span className="grow" />
        <Button
          look="quiet"
          aria-label={`Copy ${pane}`}
          disabled={!text}
          onClick={() => copy(text ?? "", `the ${pane}`)}
        >
          Copy
        </Button>
      </div>
      <Split id="inspector" orientation="vertical">
        <Panel id="code" defaultSize="53%" minSize={80}>
          <div className="pane" role="tabpanel" aria-label={`${pane} pane`}>
            {pane === "SQL" && <SqlPane tab={tab} />}
            {pane === "JSON" && <JsonPane tab={tab} />}
            {pane === "TypeScript" && (
              <GeneratedPane language="typescript" label={pane} failure={tab.failure} />
            )}
            {pane === "Rust" && <GeneratedPane language="rust" label={pane} failure={tab.failure} />}
            <Unapplied tab={tab} />
          </div>
        </Panel>
        <Splitter label="Resize the code" />
        <Panel id="facts" minSize={80}>
          <ProblemList title="To fix" problems={errors} />
          <Parameters tab={tab} />
          <ResultTypes failure={tab.failure} />
          <ProblemList title="Notes" problems={notes} />
        </Panel>
      </Split>
    </aside>
  );
}

function ProblemList({ title, problems }: { title: string; problems: Problem[] }) {
  if (problems.length === 0) return null;
  return (
    <section className="facts" aria-label={title}>
      <h2 className="heading">{title}</h2>
      <div className="stack tight facts-text">
        <Problems problems={problems} />
      </div>
    </section>
  );
}
