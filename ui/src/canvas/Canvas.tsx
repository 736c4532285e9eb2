import { Background, type Node, ReactFlow, ReactFlowProvider } from "@xyflow/react";
import { useRef, useState } from "react";
import type { Point } from "../bindings";
import { toggled } from "../controls/toggled";
import { applyEdit } from "../state/editing";
import { report } from "../state/failure";
import { useView } from "../state/view";
import { CardNode, type CardNodeType } from "./CardNode";
import { EmptyCanvas } from "./EmptyCanvas";
import { boxOf, CARD_WIDTH, GHOST_HEIGHT } from "./geometry";
import { Links } from "./Links";
import { Toolbar } from "./Toolbar";
import { MIN_ZOOM, useFit } from "./useFit";
import { useJoinDrag } from "./useJoinDrag";

const NODE_TYPES = { card: CardNode };

export function Canvas() {
  const { canvas, focus } = useView();
  if (canvas.cards.length === 0) return <EmptyCanvas />;
  return (
    <ReactFlowProvider key={focus}>
      <Cards />
    </ReactFlowProvider>
  );
}

function Cards() {
  const { canvas } = useView();
  const pane = useRef<HTMLElement>(null);
  const [unfolded, setUnfolded] = useState<ReadonlySet<string>>(new Set());
  const [held, setHeld] = useState<{ card: string; position: Point } | null>(null);
  const [arrangements, setArrangements] = useState(0);

  const boxes = canvas.cards.map((card) =>
    boxOf(card, held?.card === card.id ? held.position : card.position, unfolded.has(card.id)),
  );
  const toggleFold = (card: string) => setUnfolded((now) => toggled(now, card));
  const { drag, startJoin } = useJoinDrag(boxes, (card) => setUnfolded((now) => new Set([...now, card])));
  const { viewport, setViewport, fit, onUserMove } = useFit(
    pane,
    boxes.map((box) => ({ ...box, width: CARD_WIDTH })),
    canvas.ghosts.map(({ position }) => ({ ...position, width: CARD_WIDTH, height: GHOST_HEIGHT })),
    JSON.stringify([arrangements, canvas.cards.map((card) => [card.id, card.columns.length])]),
  );

  const nodes = boxes.map((box): CardNodeType => {
    const size = { width: CARD_WIDTH, height: box.height };
    const target = drag?.target?.card === box.card.id ? drag.target.column : null;
    const data = { box, target, startJoin, toggleFold };
    return { id: box.card.id, type: "card", position: { x: box.x, y: box.y }, ...size, measured: size, data };
  });
  const moveOf = ({ id, position }: Node) => ({
    card: id,
    position: { x: Math.round(position.x), y: Math.round(position.y) },
  });

  return (
    <section ref={pane} className={drag ? "canvas joining" : "canvas"} aria-label="Canvas">
      <ReactFlow
        nodes={nodes}
        nodeTypes={NODE_TYPES}
        viewport={viewport}
        onViewportChange={setViewport}
        minZoom={MIN_ZOOM}
        maxZoom={1.6}
        nodesFocusable={false}
        elementsSelectable={false}
        deleteKeyCode={null}
        panActivationKeyCode={null}
        selectionKeyCode={null}
        zoomOnDoubleClick={false}
        autoPanOnNodeDrag={false}
        panOnScroll
        attributionPosition="top-right"
        onMoveStart={(event) => event && onUserMove()}
        onNodeDrag={(_, node) => setHeld(moveOf(node))}
        // The card stays where it was dropped until the view has it there too.
        onNodeDragStop={(_, node) =>
          report(applyEdit({ type: "move_cards", moves: [moveOf(node)] }).finally(() => setHeld(null)))
        }
      >
        <Background gap={18} size={1.4} color="var(--dots)" />
        <Links boxes={boxes} drag={drag} />
      </ReactFlow>
      <Toolbar
        onFit={fit}
        onZoom={onUserMove}
        onArrange={() =>
          report(applyEdit({ type: "arrange" }).then(() => setArrangements((count) => count + 1)))
        }
      />
    </section>
  );
}
