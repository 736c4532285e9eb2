import { CircleAlert } from "lucide-react";
import type { Point, RelationshipView } from "../bindings";
import { asDrawn } from "../canvas/cardinalities";
import { type Box, curve, endAt } from "../canvas/geometry";
import { classes } from "../controls/classes";
import { showSide } from "./state";

const LABEL = { width: 130, height: 22 };

interface LinesProps {
  relationships: RelationshipView[];
  boxes: Box[];
  /** The links to stress. With none, all look alike. */
  lit: ReadonlySet<string> | null;
}

/** A line for each key pair of each link, and its name. */
export function Lines({ relationships, boxes, lit }: LinesProps) {
  const labels: Point[] = [];
  return relationships.map(({ spec: { name, route }, badge, problem }, index) => {
    if (route.type !== "link") return null;
    const [from, to] = [route.link.from, route.link.to].map((table) =>
      boxes.find(({ card }) => card.id === table),
    );
    if (!from || !to) return null;
    const curves = route.link.keys.map((pair) => curve(endAt(from, pair.from), endAt(to, pair.to)));
    const { x, y } = freeSpot(curves[0]?.middle ?? from, labels);
    const look = classes(problem !== null && "broken", lit !== null && !lit.has(name) && "faded");
    const ratio = asDrawn(badge, from, to);
    return (
      <div key={`${index}/${name}`}>
        <svg className={`line ${look}`} data-lit={lit?.has(name)}>
          {curves.map(({ path }, index) => (
            <path key={index} d={path} />
          ))}
        </svg>
        <button
          type="button"
          className={classes("edge-label nodrag nopan", look, from === to && "loop")}
          style={{ left: x, top: y }}
          data-lit={lit?.has(name)}
          aria-label={`Relationship ${name}`}
          title={problem ?? name}
          onClick={() => showSide({ type: "saved", name })}
        >
          {problem && <CircleAlert />}
          <span className="clip">{name}</span>
          {ratio && <span className="ratio">{ratio}</span>}
        </button>
      </div>
    );
  });
}

/** Takes the first place at or below `wanted` that no other label has. */
function freeSpot(wanted: Point, taken: Point[]): Point {
  const spot = { x: wanted.x, y: wanted.y };
  while (
    taken.some(({ x, y }) => Math.abs(x - spot.x) < LABEL.width && Math.abs(y - spot.y) < LABEL.height)
  ) {
    spot.y += LABEL.height / 2;
  }
  taken.push(spot);
  return spot;
}
