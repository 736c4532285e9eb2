import type { ECharts } from "echarts/core";
import {
  type KeyboardEvent,
  type MouseEvent,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import type { ChartView, GridColumn, Point } from "../bindings";
import { isDialogOpen } from "../dialogs/host";
import { display } from "../results/cells";
import { isMenuKey, showDrillMenu, useFocusAfterDrill } from "../results/DrillMenu";
import { report } from "../state/failure";
import { dataIndexOf, optionOf, readTheme } from "./option";
import { nearest, type Placed, placesOf, type PointId, step } from "./points";

const LEGEND_HEIGHT = 26;

/** The point that is pointed at, and where it is in the plot. */
interface Current extends PointId, Point {
  isOnRight: boolean;
}

export function Plot({ chart, columns }: { chart: ChartView; columns: GridColumn[] }) {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const [engine, width] = useEngine(canvas);
  useFocusAfterDrill(frame);
  const [current, setCurrent] = useState<Current | null>(null);
  const places = useMemo(() => placesOf(chart), [chart]);
  /** Bars side by side share a place on the axis, so only ECharts knows which is under the pointer. */
  const hoveredSeries = useRef<number | undefined>(undefined);
  const pointer = useRef("");

  // Before any key or pointer event, which needs the axes to place a point.
  useLayoutEffect(() => {
    if (!engine) return;
    const draw = () => engine.setOption(optionOf(chart, readTheme(), width), { notMerge: true });
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    draw();
    scheme.addEventListener("change", draw);
    engine.off("mouseover").on("mouseover", ({ seriesIndex }) => void (hoveredSeries.current = seriesIndex));
    engine.off("mouseout").on("mouseout", () => void (hoveredSeries.current = undefined));
    return () => scheme.removeEventListener("change", draw);
  }, [engine, chart, width]);

  const series = current && chart.series[current.series];
  const point = current && series?.points[current.point];
  const [seriesIndex, dataIndex] = [current?.series, series && dataIndexOf(chart, series, current.point)];
  useEffect(() => {
    if (!engine || typeof dataIndex !== "number") return;
    engine.dispatchAction({ type: "highlight", seriesIndex, dataIndex });
    return () =>
      void (engine.isDisposed() || engine.dispatchAction({ type: "downplay", seriesIndex, dataIndex }));
  }, [engine, seriesIndex, dataIndex]);

  const goTo = (place: Placed | undefined): Current | null => {
    const pixel = engine && place && pixelsOf(engine, places)(place);
    const next = pixel ? { ...place, ...pixel, isOnRight: pixel.x > engine.getWidth() / 2 } : null;
    setCurrent(next);
    return next;
  };
  const follow = ({ clientX, clientY, currentTarget }: MouseEvent): Current | null => {
    const { left, top } = currentTarget.getBoundingClientRect();
    if (!engine || clientY - top < LEGEND_HEIGHT) return goTo(undefined);
    const pixelOf = pixelsOf(engine, places);
    const bar = chart.kind === "bar" ? hoveredSeries.current : undefined;
    const distance = (place: Placed) => {
      const { x, y } = pixelOf(place);
      const [across, down] = [x + left - clientX, y + top - clientY];
      if (bar !== undefined && place.series !== bar) return Infinity;
      return Math.hypot(across * (chart.kind === "bar" ? 1000 : 1), down);
    };
    return goTo(nearest(places, distance));
  };
  const drill = (from: Current | null) => {
    const [box, own] = [frame.current?.getBoundingClientRect(), from && chart.series[from.series]];
    const index = from && own?.points[from.point]?.row;
    if (!box || !from || !own || typeof index !== "number") return;
    showDrillMenu(
      { row: { type: "point", index }, column: own.column },
      new DOMRect(box.left + from.x, box.top + from.y - 22, 0, 44),
    );
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const next = step(chart, current, event.key);
    if (isMenuKey(event) || (event.key === "Enter" && !event.ctrlKey)) drill(current ?? goTo(places[0]));
    else if (next) goTo(places.find(({ series, point }) => series === next.series && point === next.point));
    else return;
    event.preventDefault();
  };

  const column = series && columns[series.column];
  return (
    <div
      ref={frame}
      className="plot grow"
      role="application"
      tabIndex={0}
      aria-label="Plot"
      aria-description={`A ${chart.kind} chart of ${chart.y.join(", ")} by ${chart.x}. The arrows move between points, and Enter drills down.`}
      onKeyDown={onKeyDown}
      onMouseMove={(event) => {
        // A pointer at rest is reported again when the page changes, and must not undo a key.
        const place = `${event.clientX} ${event.clientY}`;
        if (place !== pointer.current) follow(event);
        pointer.current = place;
      }}
      onMouseLeave={() => frame.current?.matches(":focus-visible") || setCurrent(null)}
      onBlur={() => isDialogOpen() || setCurrent(null)}
      onClick={(event) => drill(follow(event))}
      onContextMenu={(event) => drill(follow(event))}
    >
      <div ref={canvas} className="plot-canvas" />
      <div role="status" aria-label="Point">
        {point && column && (
          <div
            className="plot-tip floating"
            data-right={current.isOnRight}
            style={{ left: current.x, top: current.y }}
          >
            <p className="hint clip">
              {chart.slots[point.slot]?.label}
              {chart.split_by !== null && ` · ${series.name}`}
            </p>
            <p className="row">
              <span className="clip">{column.name}</span> <strong>{display(point.text, column)}</strong>
            </p>
          </div>
        )}
      </div>
    </div>
  );
}

function useEngine(element: { current: HTMLElement | null }): [ECharts | null, width: number] {
  const [engine, setEngine] = useState<ECharts | null>(null);
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const host = element.current;
    let own: ECharts | undefined;
    let isWanted = true;
    const sizes = new ResizeObserver(() => {
      own?.resize();
      setWidth(own?.getWidth() ?? 0);
    });
    const start = async () => {
      const [{ init }] = await Promise.all([import("./echarts"), document.fonts.ready]);
      if (!isWanted || !host) return;
      setEngine((own = init(host)));
      setWidth(own.getWidth());
      sizes.observe(host);
    };
    report(start());
    return () => {
      isWanted = false;
      sizes.disconnect();
      own?.dispose();
    };
  }, [element]);
  return [engine, width];
}

/** Both axes are linear, so two corners place any number of points. */
function pixelsOf(engine: ECharts, places: Placed[]): (place: Point) => Point {
  const scale = (axis: "x" | "y") => {
    const from = places[0]?.[axis] ?? 0;
    const to = places.findLast((place) => place[axis] !== from)?.[axis] ?? (from * 2 || 1);
    const [start = 0, end = 0] = [from, to].map((value) =>
      engine.convertToPixel({ [`${axis}AxisIndex`]: 0 }, value),
    );
    return (value: number) => start + ((value - from) / (to - from)) * (end - start);
  };
  const [across, down] = [scale("x"), scale("y")];
  return ({ x, y }) => ({ x: across(x), y: down(y) });
}
