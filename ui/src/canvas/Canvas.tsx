import { ReactFlowProvider } from "@xyflow/react";
import { applyEdit, send } from "../state/editing";
import { useView } from "../state/view";
import { Board } from "./Board";
import { CardNode } from "./CardNode";
import { EmptyCanvas } from "./EmptyCanvas";
import { Links } from "./Links";
import { Toolbar } from "./Toolbar";

const NODE_TYPES = { card: CardNode };

export function Canvas() {
  const { canvas, focus } = useView();
  if (canvas.cards.length === 0) return <EmptyCanvas />;
  return (
    <ReactFlowProvider key={focus}>
      <Board
        label="Canvas"
        cards={canvas.cards}
        ghosts={canvas.ghosts}
        nodeTypes={NODE_TYPES}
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
