import type { EChartsOption, SeriesOption } from "echarts";
import type { ChartView, Series } from "../bindings";

export interface Theme {
  font: string;
  surface: string;
  text: string;
  muted: string;
  line: string;
  series: string[];
}

/** Above this many places along the axis, a line has dots only where it would not be seen. */
const MOST_DOTTED = 120;
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 6 });

/** A canvas knows nothing of CSS variables. */
export function readTheme(): Theme {
  const style = getComputedStyle(document.documentElement);
  const token = (name: string) => style.getPropertyValue(`--${name}`).trim();
  return {
    font: token("font").replaceAll('"', "'"),
    surface: token("surface"),
    text: token("text"),
    muted: token("muted"),
    line: token("line"),
    series: token("series").split(/\s+/),
  };
}

export function optionOf(chart: ChartView, theme: Theme, width: number): EChartsOption {
  const label = { color: theme.muted, fontSize: 11, hideOverlap: true };
  const numbers = { ...label, formatter: (value: number) => COMPACT.format(value) };
  const splitLine = { lineStyle: { color: theme.line } };
  const axis = {
    nameLocation: "middle",
    nameGap: 28,
    nameTextStyle: label,
    axisLine: { lineStyle: { color: theme.muted } },
  } as const;
  const categories: string[] = [];
  if (chart.axis === "category") for (const slot of chart.slots) categories[slot.at ?? 0] = slot.label;
  // Every name is shown while each has room for a few letters.
  const room = (width - 90) / Math.max(1, categories.length) - 6;
  const names = room >= 28 ? { width: room, interval: 0, hideOverlap: false } : { width: 90 };
  const xAxes = {
    category: {
      ...axis,
      type: "category",
      data: categories,
      axisLabel: { ...label, ...names, overflow: "truncate" },
    },
    number: { ...axis, type: "value", scale: true, axisLabel: numbers, splitLine },
    time: { ...axis, type: "time", axisLabel: label },
  } satisfies Record<string, EChartsOption["xAxis"]>;
  return {
    animation: false,
    useUTC: true,
    color: theme.series,
    textStyle: { fontFamily: theme.font },
    grid: { left: 12, right: 20, top: 32, bottom: 8, outerBoundsMode: "same" },
    legend: {
      type: "scroll",
      top: 4,
      left: 8,
      right: 8,
      icon: "circle",
      itemWidth: 9,
      itemHeight: 9,
      selectedMode: false,
      textStyle: { color: theme.text, fontSize: 11.5 },
      pageTextStyle: { color: theme.muted },
      pageIconColor: theme.text,
      pageIconInactiveColor: theme.line,
      pageIconSize: 10,
      formatter: (name: string) => (name.length > 32 ? `${name.slice(0, 32)}…` : name),
    },
    xAxis: xAxes[chart.axis],
    yAxis: { type: "value", scale: chart.kind === "scatter", splitNumber: 3, axisLabel: numbers, splitLine },
    series: chart.series.map((series) => seriesOf(chart, series)),
  };
}

/** Where ECharts keeps a point: every place along the axis has an entry, except in a scatter. */
export function dataIndexOf(chart: ChartView, series: Series, point: number): number {
  return chart.kind === "scatter" ? point : (series.points[point]?.slot ?? 0);
}

function seriesOf(chart: ChartView, { name, points }: Series): SeriesOption {
  const shared = {
    name,
    emphasis: { focus: "series" },
    blur: { itemStyle: { opacity: 0.4 }, lineStyle: { opacity: 0.35 } },
  } as const;
  if (chart.kind === "scatter") {
    const data = points.map(({ slot, y }) => [chart.slots[slot]?.at ?? null, y]);
    return { ...shared, type: "scatter", symbolSize: points.length > 2000 ? 4 : 7, data };
  }
  const values = new Map(points.map(({ slot, y }) => [slot, y]));
  const data = chart.slots.map(({ at }, slot) => [at, values.get(slot) ?? null]);
  const stack = chart.stacked ? "all" : undefined;
  if (chart.kind === "bar") return { ...shared, type: "bar", stack, barMaxWidth: 56, data };
  const isAlone = (slot: number) => !values.has(slot - 1) && !values.has(slot + 1);
  const isDotted = chart.slots.length <= MOST_DOTTED;
  return {
    ...shared,
    type: "line",
    stack,
    data,
    symbol: "circle",
    showAllSymbol: true,
    showSymbol: isDotted || points.some(({ slot }) => isAlone(slot)),
    symbolSize: (_: unknown, { dataIndex }: { dataIndex: number }) =>
      isDotted || isAlone(dataIndex) ? 5 : 2,
    lineStyle: { width: isDotted ? 2 : 1.25 },
    areaStyle: chart.kind === "area" ? { opacity: chart.stacked ? 0.6 : 0.2 } : undefined,
  };
}
