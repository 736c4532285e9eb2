import { useReactFlow } from "@xyflow/react";
import {
  type PointerEvent as ReactPointerEvent,
  useCallback,
  useEffect,
  useEffectEvent,
  useState,
} from "react";
import type { ColumnId, Point } from "../bindings";
import { type Box, boxNear, columnNear, isOverFooter } from "./geometry";

/** Less movement than this is a click. */
const DRAG_THRESHOLD = 5;

export interface JoinDrag {
  from: ColumnId;
  pointer: Point;
  target: ColumnId | null;
}

/** Dragging from a column to another card's. It uses pointer events: file drop swallows HTML drags. */
export function useJoinDrag(
  boxes: Box[],
  allowsLoops: boolean,
  unfold: (card: string) => void,
  onConnect: (from: ColumnId, to: ColumnId) => void,
) {
  const { screenToFlowPosition } = useReactFlow();
  const [press, setPress] = useState<{ from: ColumnId; at: Point } | null>(null);
  const [drag, setDrag] = useState<JoinDrag | null>(null);

  const follow = useEffectEvent(({ clientX: x, clientY: y }: PointerEvent): JoinDrag | null => {
    if (!press || (!drag && Math.hypot(x - press.at.x, y - press.at.y) < DRAG_THRESHOLD)) return null;
    const pointer = screenToFlowPosition({ x, y });
    const box = boxNear(
      boxes.filter(({ card }) => allowsLoops || card.id !== press.from.card),
      pointer,
    );
    if (box && box.rows.length < box.card.columns.length && isOverFooter(box, pointer)) unfold(box.card.id);
    const target = box ? columnNear(box, pointer) : null;
    const isStart = target?.card === press.from.card && target.column === press.from.column;
    return { from: press.from, pointer, target: isStart ? null : target };
  });
  const connect = useEffectEvent(onConnect);

  useEffect(() => {
    if (!press) return;
    const listening = new AbortController();
    const { signal } = listening;
    const stop = () => {
      setPress(null);
      setDrag(null);
    };
    const drop = (event: PointerEvent) => {
      const target = follow(event)?.target;
      if (target) connect(press.from, target);
      stop();
    };
    window.addEventListener("pointermove", (event) => setDrag(follow(event)), { signal });
    window.addEventListener("pointerup", drop, { signal });
    window.addEventListener("pointercancel", stop, { signal });
    window.addEventListener("keydown", ({ key }) => key === "Escape" && stop(), { signal });
    return () => listening.abort();
  }, [press]);

  const startJoin = useCallback((from: ColumnId, event: ReactPointerEvent) => {
    if (event.button === 0) setPress({ from, at: { x: event.clientX, y: event.clientY } });
  }, []);
  return { drag, startJoin };
}
