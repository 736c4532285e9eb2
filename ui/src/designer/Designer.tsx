import { useEffect } from "react";
import { Panel, Split, Splitter } from "../controls/Split";
import { report } from "../state/failure";
import { useProject } from "../state/view";
import { DiagramCanvas } from "./DiagramCanvas";
import { SidePane } from "./SidePane";
import { loadDiagram, useDesigner } from "./state";

export function Designer() {
  const project = useProject();
  const diagram = useDesigner((state) => state.diagram);
  useEffect(() => report(loadDiagram()), [project]);
  if (!diagram) return null;
  return (
    <Split id="designer" orientation="horizontal">
      <Panel id="relationships" defaultSize={320} minSize={280} maxSize="45%">
        <SidePane diagram={diagram} />
      </Panel>
      <Splitter label="Resize the list of relationships" />
      <Panel id="diagram" minSize={440}>
        <main className="pane">
          <DiagramCanvas key={diagram.library} diagram={diagram} />
        </main>
      </Panel>
    </Split>
  );
}
