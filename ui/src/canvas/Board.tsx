import { Background, type Node, type NodeTypes, ReactFlow, ViewportPortal } from "@xyflow/react";
import { Minus, Plus } from "lucide-react";
import { type ReactNode, useCallback, useRef, useState } from "react";
import type { Card, ColumnId, Ghost, Point } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { toggled } from "../controls/toggled";
import { report } from "../state/failure";
import { useReused } from "../state/reuse";
import type { CardNodeType } from "./CardNode";
import { type Box, boxOf, CARD_WIDTH, curve, endAt, GHOST_HEIGHT } from "./geometry";
import { MAX_ZOOM, MIN_ZOOM, type Place, useFit } from "./useFit";
import { type JoinDrag, useJoinDrag } from "./useJoinDrag";

/** Below this, columns are too small to read, and a card shows its title large instead. */
const LEGIBLE_ZOOM = 0.4;

interface BoardProps {
  label: string;
  className?: string;
  cards: Card[];
  ghosts?: Ghost[];
  /** Its `card` draws each card. */
  nodeTypes: NodeTypes;
  /** Whether a column may be dragged onto another of its own card. */
  allowsLoops?: boolean;
  place?: Place;
  tools: ReactNode;
  onConnect: (from: ColumnId, to: ColumnId) => void;
  onMove: (card: string, position: Point) => Promise<void>;
  onArrange: () => Promise<void>;
  /** Draws what lies between the cards. */
  children: (boxes: Box[]) => ReactNode;
}

/** Cards to pan, zoom, move and drag between. It needs a `ReactFlowProvider` around it. */
export function Board({ cards, ghosts = [], allowsLoops = false, ...props }: BoardProps) {
  const pane = useRef<HTMLElement>(null);
  const [unfolded, setUnfolded] = useState<ReadonlySet<string>>(new Set());
  const [held, setHeld] = useState<{ card: string; position: Point } | null>(null);
  const [arrangements, setArrangements] = useState(0);

  const boxes = useReused(
    cards.map((card) =>
      boxOf(card, held?.card === card.id ? held.position : card.position, unfolded.has(card.id)),
    ),
  );
  const toggleFold = useCallback((card: string) => setUnfolded((now) => toggled(now, card)), []);
  const unfold = (card: string) => setUnfolded((now) => new Set([...now, card]));
  const { drag, startJoin } = useJoinDrag(boxes, allowsLoops, unfold, props.onConnect);
  const { viewport, setViewport, fit, zoomTo, onUserMove } = useFit(
    pane,
    boxes.map((box) => ({ ...box, width: CARD_WIDTH })),
    ghosts.map(({ position }) => ({ ...position, width: CARD_WIDTH, height: GHOST_HEIGHT })),
    JSON.stringify([arrangements, cards.map((card) => [card.id, card.columns.length])]),
    props.place,
  );

  const nodeOf = (box: Box): CardNodeType => {
    const size = { width: CARD_WIDTH, height: box.height };
    const target = drag?.target?.card === box.card.id ? drag.target.column : null;
    const data = { box, target, startJoin, toggleFold };
    return { id: box.card.id, type: "card", position: { x: box.x, y: box.y }, ...size, measured: size, data };
  };
  const nodes = useReused(boxes.map(nodeOf));
  const isFar = viewport.zoom < LEGIBLE_ZOOM;
  const placeOf = ({ position }: Node) => ({ x: Math.round(position.x), y: Math.round(position.y) });

  return (
    <section
      ref={pane}
      className={classes("canvas", drag && "joining", isFar && "far", props.className)}
      aria-label={props.label}
    >
      <ReactFlow
        nodes={nodes}
        nodeTypes={props.nodeTypes}
        viewport={viewport}
        onViewportChange={setViewport}
        minZoom={MIN_ZOOM}
        maxZoom={MAX_ZOOM}
        nodesFocusable={false}
        elementsSelectable={false}
        deleteKeyCode={null}
        panActivationKeyCode={null}
        selectionKeyCode={null}
        zoomOnDoubleClick={false}
        autoPanOnNodeDrag={false}
        panOnScroll
        attributionPosition="top-right"
        // It also starts a move for a viewport that it is given, with an object that is no event.
        onMoveStart={(event) => event instanceof Event && onUserMove()}
        onNodeDrag={(_, node) => setHeld({ card: node.id, position: placeOf(node) })}
        // The card stays where it was dropped until the view has it there too.
        onNodeDragStop={(_, node) =>
          report(props.onMove(node.id, placeOf(node)).finally(() => setHeld(null)))
        }
      >
        {!isFar && <Background gap={18} size={1.4} color="var(--dots)" />}
        <ViewportPortal>
          {props.children(boxes)}
          {drag && <DrawnLine drag={drag} boxes={boxes} />}
        </ViewportPortal>
      </ReactFlow>
      <div className="canvas-tools">
        {isFar && <span className="hint">Zoom in to see columns</span>}
        {props.tools}
        <Zoom
          zoom={viewport.zoom}
          onFit={fit}
          onZoom={zoomTo}
          onArrange={() => report(props.onArrange().then(() => setArrangements((count) => count + 1)))}
        />
      </div>
    </section>
  );
}

function DrawnLine({ drag, boxes }: { drag: JoinDrag; boxes: Box[] }) {
  const [from, to] = [drag.from, drag.target].map((end) => boxes.find((box) => box.card.id === end?.card));
  if (!from) return null;
  const end = to ? endAt(to, drag.target?.column ?? null) : { ...drag.pointer, width: 0 };
  return (
    <svg className="line drawn">
      <path d={curve(endAt(from, drag.from.column), end).path} />
    </svg>
  );
}

interface ZoomProps {
  zoom: number;
  onZoom: (level: number) => void;
  onFit: () => void;
  onArrange: () => void;
}

function Zoom({ zoom, onZoom, onFit, onArrange }: ZoomProps) {
  return (
    <div className="zoom">
      <IconButton icon={Minus} label="Zoom out" onClick={() => onZoom(zoom / 1.2)} />
      <Button look="quiet" title="Zoom to 100%" aria-label="Zoom to 100%" onClick={() => onZoom(1)}>
        {Math.round(zoom * 100)}%
      </Button>
      <IconButton icon={Plus} label="Zoom in" onClick={() => onZoom(zoom * 1.2)} />
      <Button look="quiet" onClick={onFit}>
        Fit
      </Button>
      <Button look="quiet" onClick={onArrange}>
        Arrange
      </Button>
    </div>
  );
}
