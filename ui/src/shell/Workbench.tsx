import { FileWarning, LoaderCircle } from "lucide-react";
import { memo } from "react";
import type { Failure } from "../bindings";
import { Browser } from "../browser/Browser";
import { Breadcrumbs } from "../canvas/Breadcrumbs";
import { Canvas } from "../canvas/Canvas";
import { ConnectionBanner } from "../connections/Banner";
import { classes } from "../controls/classes";
import { Empty, Refusal } from "../controls/Notice";
import { Panel, Split, Splitter } from "../controls/Split";
import { Designer } from "../designer/Designer";
import { useDesigner } from "../designer/state";
import { Inspector } from "../inspector/Inspector";
import { Results } from "../results/Results";
import { TenantBar } from "../serving/TenantPreview";
import { Shelves } from "../shelves/Shelves";
import { useViewWithFindings } from "../state/findings";
import { useActiveTab } from "../state/tabs";
import { useProject, ViewContext } from "../state/view";
import { useShortcuts } from "./actions";
import { ChangedOnDisk } from "./ChangedOnDisk";
import { showPalette } from "./Palette";
import { TopBar } from "./TopBar";
import { useFreshProject } from "./useFreshProject";

export function Workbench() {
  const { status, description } = useProject().connection;
  const tab = useActiveTab();
  const isDesigning = useDesigner((state) => state.isShown);
  const view = useViewWithFindings(tab);
  useShortcuts(showPalette);
  useFreshProject(tab);
  if (!tab) return null;

  return (
    <div className="pane">
      <TopBar tab={tab} />
      {status.type === "failed" && <ConnectionBanner key={description} failure={status.failure} />}
      {isDesigning ? (
        <Designer />
      ) : (
        <ViewContext value={view}>
          <Panes />
        </ViewContext>
      )}
    </div>
  );
}

// The splits know nothing of the query, so that an edit does not render them.
const Panes = memo(function Panes() {
  return (
    <Split id="workbench" orientation="horizontal">
      <Panel id="browser" defaultSize="15.2%" minSize={188} maxSize="30%">
        <Browser />
      </Panel>
      <Splitter label="Resize the schema browser" />
      <Panel id="query" minSize={440}>
        <Query />
      </Panel>
      <Splitter label="Resize the inspector" />
      <Panel id="inspector" defaultSize="26.4%" minSize={310}>
        <ActiveInspector />
      </Panel>
    </Split>
  );
});

function ActiveInspector() {
  const tab = useActiveTab();
  return tab?.view && <Inspector key={tab.id} tab={tab} />;
}

function Query() {
  const tab = useActiveTab();
  if (!tab?.view) return <NoView failure={tab?.failure} />;
  return (
    <main key={tab.id} className={classes("pane", tab.isRoomy && "roomy")}>
      <ChangedOnDisk tab={tab} />
      <TenantBar tab={tab} />
      {tab.isRoomy ? (
        <>
          <Breadcrumbs />
          <Shelves />
          <Results tab={tab} />
        </>
      ) : (
        <CanvasOverResults />
      )}
    </main>
  );
}

const CanvasOverResults = memo(function CanvasOverResults() {
  return (
    <Split id="query" orientation="vertical">
      <Panel id="build" defaultSize={window.innerHeight < 800 ? "70%" : "65%"} minSize={220}>
        <div className="pane">
          <Breadcrumbs />
          <Canvas />
          <Shelves />
        </div>
      </Panel>
      <Splitter label="Resize the results" />
      <Panel id="results" minSize={90}>
        <ActiveResults />
      </Panel>
    </Split>
  );
});

function ActiveResults() {
  const tab = useActiveTab();
  return tab && <Results tab={tab} />;
}

function NoView({ failure }: { failure?: Failure | null }) {
  if (failure) {
    return (
      <Empty icon={FileWarning} title="This query cannot be shown">
        <Refusal failure={failure} />
      </Empty>
    );
  }
  return (
    <div className="empty running">
      <LoaderCircle className="spin" />
      Opening…
    </div>
  );
}
