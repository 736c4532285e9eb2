import { useViewportStore } from "@xyflow/react";
import { memo } from "react";
import type { Edge, Ghost } from "../bindings";
import { classes } from "../controls/classes";
import { Popover } from "../controls/Popover";
import { hasError, ProblemSign } from "../shelves/Problems";
import { send } from "../state/editing";
import { usePointer } from "../state/pointing";
import { useReused } from "../state/reuse";
import { useView } from "../state/view";
import { asDrawn } from "./cardinalities";
import { EdgeEditor } from "./EdgeEditor";
import { type Box, CARD_WIDTH, type Curve, curvesOf, GHOST_HEIGHT, ghostLine } from "./geometry";

/** The corner of the canvas that its toolbar takes, at the bottom right. */
const TOOLBAR = { width: 290, height: 42 };

/** What lies between the cards: joins, and joins on offer. */
export function Links({ boxes }: { boxes: Box[] }) {
  const { edges, ghosts } = useView().canvas;
  const boxOf = (card: string) => boxes.find((box) => box.card.id === card);
  const joins = useReused(
    edges.map((edge) => ({
      edge,
      title: boxOf(edge.to)?.card.title ?? edge.to,
      label: asDrawn(edge.label, boxOf(edge.from), boxOf(edge.to)),
      curves: curvesOf(edge, boxes),
    })),
  );
  return (
    <>
      {ghosts.map((ghost) => (
        <GhostCard key={ghost.id} ghost={ghost} from={boxOf(ghost.from)} />
      ))}
      {joins.map((join) => (
        <JoinEdge key={join.edge.to} {...join} />
      ))}
    </>
  );
}

interface JoinEdgeProps {
  edge: Edge;
  /** Of the card that is joined. */
  title: string;
  label: string;
  curves: Curve[];
}

const JoinEdge = memo(function JoinEdge({ edge, title, label, curves }: JoinEdgeProps) {
  const pointer = usePointer(edge.path);
  const middle = curves[0]?.middle;
  if (!middle) return null;
  const broken = hasError(edge.problems) && "broken";
  const trigger = (
    <button
      type="button"
      className={classes("edge-label nodrag nopan", broken)}
      style={{ left: middle.x, top: middle.y }}
      aria-label={`Join of ${title}: ${label}`}
      title={edge.problems[0]?.message ?? edge.description}
      {...pointer}
    >
      <ProblemSign problems={edge.problems} />
      {label}
    </button>
  );
  return (
    <>
      <svg className={classes("line", broken)} data-lit={pointer["data-lit"]}>
        {curves.map(({ path }, index) => (
          <path key={index} d={path} />
        ))}
      </svg>
      <Popover label={`Join of ${title}`} trigger={trigger} width={380} side="bottom" align="center">
        {(close) => <EdgeEditor edge={edge} close={close} />}
      </Popover>
    </>
  );
});

function GhostCard({ ghost, from }: { ghost: Ghost; from?: Box }) {
  const isUnderToolbar = useViewportStore(({ width, height, transform: [x, y, zoom] }) => {
    const right = x + (ghost.position.x + CARD_WIDTH) * zoom;
    const bottom = y + (ghost.position.y + GHOST_HEIGHT) * zoom;
    return right > width - TOOLBAR.width && bottom > height - TOOLBAR.height;
  });
  if (isUnderToolbar) return null;
  return (
    <>
      <svg className="line offered">{from && <path d={ghostLine(from, ghost.position)} />}</svg>
      <button
        type="button"
        className="ghost nodrag nopan"
        style={{ left: ghost.position.x, top: ghost.position.y }}
        aria-label={`Join ${ghost.title} ${ghost.subtitle}`}
        onClick={() => send(ghost.edit)}
      >
        <span className="clip">+ {ghost.title}</span>
        <span className="hint clip">{ghost.subtitle}</span>
      </button>
    </>
  );
}
