import type { Viewport } from "@xyflow/react";
import { type RefObject, useEffect, useEffectEvent, useLayoutEffect, useRef, useState } from "react";
import type { Point } from "../bindings";

export const MIN_ZOOM = 0.2;
export const MAX_ZOOM = 1.6;
/** Ghosts stay out of the fit where they would make the cards smaller than this. */
const READABLE_ZOOM = 0.8;
const MARGIN = { side: 15, top: 20, bottom: 46 };

interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Keeps where the user has put a canvas while it is not shown. */
export interface Place {
  recall: () => Viewport | undefined;
  /** With nothing, the canvas is left to fit itself. */
  keep: (viewport: Viewport | undefined) => void;
}

/** Keeps the cards in sight as they come and go, and as the pane resizes unless the user has panned. */
export function useFit(
  pane: RefObject<HTMLElement | null>,
  cards: Area[],
  ghosts: Area[],
  contentKey: string,
  place?: Place,
) {
  const [kept] = useState(() => place?.recall());
  const [viewport, setViewport] = useState(kept ?? { x: 0, y: 0, zoom: 1 });
  const userMoved = useRef(kept !== undefined);
  const placedFor = useRef(kept && contentKey);

  const fit = () => {
    if (!pane.current || cards.length === 0) return;
    const { clientWidth, clientHeight } = pane.current;
    const all = viewportFor([...cards, ...ghosts], clientWidth, clientHeight);
    userMoved.current = false;
    setViewport(all.zoom >= READABLE_ZOOM ? all : viewportFor(cards, clientWidth, clientHeight));
  };
  const fitNow = useEffectEvent(fit);

  useLayoutEffect(() => {
    if (placedFor.current !== contentKey) fitNow();
    placedFor.current = contentKey;
  }, [contentKey]);
  useEffect(() => place?.keep(userMoved.current ? viewport : undefined), [place, viewport]);
  useEffect(() => {
    const observer = new ResizeObserver(() => userMoved.current || fitNow());
    if (pane.current) observer.observe(pane.current);
    return () => observer.disconnect();
  }, [pane]);

  /** Zooms around the card nearest the pane's middle, which may itself be empty. */
  const zoomTo = (level: number) => {
    if (!pane.current) return;
    const middle = { x: pane.current.clientWidth / 2, y: pane.current.clientHeight / 2 };
    const away = ({ x, y }: Point) => Math.hypot(x - middle.x, y - middle.y);
    const centres = cards.map(({ x, y, width, height }) => ({
      x: viewport.x + (x + width / 2) * viewport.zoom,
      y: viewport.y + (y + height / 2) * viewport.zoom,
    }));
    const [still = middle] = centres.sort((one, other) => away(one) - away(other));
    const zoom = Math.max(MIN_ZOOM, Math.min(MAX_ZOOM, level));
    const moved = (axis: keyof Point) =>
      Math.round(still[axis] - ((still[axis] - viewport[axis]) * zoom) / viewport.zoom);
    userMoved.current = true;
    setViewport({ zoom, x: moved("x"), y: moved("y") });
  };

  return { viewport, setViewport, fit, zoomTo, onUserMove: () => void (userMoved.current = true) };
}

function viewportFor(areas: Area[], width: number, height: number) {
  const left = Math.min(...areas.map(({ x }) => x));
  const top = Math.min(...areas.map(({ y }) => y));
  const right = Math.max(...areas.map((area) => area.x + area.width));
  const bottom = Math.max(...areas.map((area) => area.y + area.height));
  const room = { width: width - 2 * MARGIN.side, height: height - MARGIN.top - MARGIN.bottom };
  const zoom = Math.max(MIN_ZOOM, Math.min(1, room.width / (right - left), room.height / (bottom - top)));
  // Whole pixels keep the text sharp.
  return { zoom, x: Math.round(MARGIN.side - left * zoom), y: Math.round(MARGIN.top - top * zoom) };
}
