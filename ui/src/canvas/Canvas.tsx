import { ReactFlowProvider } from "@xyflow/react";
import { useMemo } from "react";
import { applyEdit, send } from "../state/editing";
import { activeId, findTab } from "../state/tabs";
import { useView } from "../state/view";
import { Board } from "./Board";
import { CardNode } from "./CardNode";
import { EmptyCanvas } from "./EmptyCanvas";
import { Links } from "./Links";
import { Toolbar } from "./Toolbar";
import type { Place } from "./useFit";

const NODE_TYPES = { card: CardNode };

export function Canvas() {
  const { canvas, focus } = useView();
  const place = useMemo(() => placeOf(focus), [focus]);
  if (canvas.cards.length === 0) return <EmptyCanvas />;
  return (
    <ReactFlowProvider key={focus}>
      <Board
        label="Canvas"
        cards={canvas.cards}
        ghosts={canvas.ghosts}
        nodeTypes={NODE_TYPES}
        place={place}
        tools={<Toolbar />}
        onConnect={(from, to) => send({ type: "connect", from, to })}
        onMove={(card, position) => applyEdit({ type: "move_cards", moves: [{ card, position }] })}
        onArrange={() => applyEdit({ type: "arrange" })}
      >
        {(boxes) => <Links boxes={boxes} />}
      </Board>
    </ReactFlowProvider>
  );
}

function placeOf(focus: string): Place {
  const viewports = findTab(activeId())?.viewports;
  return { recall: () => viewports?.get(focus), keep: (viewport) => void viewports?.set(focus, viewport) };
}
