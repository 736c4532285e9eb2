import { FileWarning, LoaderCircle } from "lucide-react";
import { Browser } from "../browser/Browser";
import { Breadcrumbs } from "../canvas/Breadcrumbs";
import { Canvas } from "../canvas/Canvas";
import { ConnectionBanner } from "../connections/Banner";
import { Empty, Refusal } from "../controls/Notice";
import { Panel, Split, Splitter } from "../controls/Split";
import { Designer } from "../designer/Designer";
import { useDesigner } from "../designer/state";
import { Inspector } from "../inspector/Inspector";
import { Results } from "../results/Results";
import { TenantBar } from "../serving/TenantPreview";
import { Shelves } from "../shelves/Shelves";
import { useViewWithFindings } from "../state/findings";
import { type TabState, useActiveTab } from "../state/tabs";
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
          <Split id="workbench" orientation="horizontal">
            <Panel id="browser" defaultSize="15.2%" minSize={188} maxSize="30%">
              <Browser />
            </Panel>
            <Splitter label="Resize the schema browser" />
            <Panel id="query" minSize={440}>
              {tab.view ? <Query key={tab.id} tab={tab} /> : <NoView tab={tab} />}
            </Panel>
            <Splitter label="Resize the inspector" />
            <Panel id="inspector" defaultSize="26.4%" minSize={310}>
              {tab.view && <Inspector key={tab.id} tab={tab} />}
            </Panel>
          </Split>
        </ViewContext>
      )}
    </div>
  );
}

function Query({ tab }: { tab: TabState }) {
  if (tab.isRoomy) {
    return (
      <main className="pane roomy">
        <ChangedOnDisk tab={tab} />
        <TenantBar tab={tab} />
        <Breadcrumbs />
        <Shelves />
        <Results tab={tab} />
      </main>
    );
  }
  return (
    <main className="pane">
      <ChangedOnDisk tab={tab} />
      <TenantBar tab={tab} />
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
          <Results tab={tab} />
        </Panel>
      </Split>
    </main>
  );
}

function NoView({ tab: { failure } }: { tab: TabState }) {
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
