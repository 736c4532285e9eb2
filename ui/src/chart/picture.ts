import type { EChartsOption } from "echarts";
import { type ChartView, commands, type GridColumn, type Picture } from "../bindings";
import { toast } from "../controls/toasts";
import { showExporter } from "../dialogs/Export";
import { display } from "../results/cells";
import { activeRun } from "../state/running";
import { activeDocument } from "../state/tabs";
import { optionOf, readTheme } from "./option";

const SIZE = { width: 1200, height: 640 };

/** Asks where to write the active tab's chart. */
export async function exportPicture(format: Picture["format"]) {
  const [run, asked] = [activeRun(), activeDocument()];
  if (run?.status !== "done") return toast("Run the query first.");
  const chart = await commands.chart(run.id, asked);
  if (chart.series.length === 0) return toast(chart.notes.join(" "));
  const picture = await draw(format, poster(chart, run.result.columns, asked.name));
  await showExporter({
    label: `the chart as ${format.toUpperCase()}`,
    load: async () => ({ text: "", notes: [], suggested_path: await commands.picturePath(asked, format) }),
    write: (path, overwrite) => commands.exportPicture(picture, path, overwrite),
  });
}

/** The chart with all that it needs away from the app: a title, the whole legend and its notes. */
function poster(chart: ChartView, columns: GridColumn[], name: string | null): EChartsOption {
  const theme = readTheme();
  const option = optionOf(chart, theme, SIZE.width);
  // As a title, a name such as `{a|b}` is plain text, since no rich styles are defined.
  const heading = {
    text: name ?? [chart.y.join(", "), chart.x].filter(Boolean).join(" by "),
    subtext: chart.notes.join(" ").replaceAll("`", ""),
    left: 20,
    top: 16,
    textStyle: { color: theme.text, fontSize: 18 },
    subtextStyle: { color: theme.muted, width: SIZE.width - 60, overflow: "break" as const },
  };
  if (chart.kind === "number") {
    const figures = chart.series.map(({ name, column, points: [point] }, index, all) => ({
      text: point && columns[column] ? display(point.text, columns[column]) : "",
      subtext: name,
      left: "center",
      top: 90 + (index + 0.5) * (500 / all.length) - 30,
      itemGap: 4,
      textStyle: { color: theme.text, fontSize: Math.min(56, 260 / all.length) },
      subtextStyle: { color: theme.muted, fontSize: 14 },
    }));
    return { backgroundColor: theme.surface, textStyle: option.textStyle, title: [heading, ...figures] };
  }
  return {
    ...option,
    backgroundColor: theme.surface,
    title: heading,
    xAxis: { ...option.xAxis, name: chart.x ?? "" },
    yAxis: { ...option.yAxis, splitNumber: 6, name: chart.y.join(", "), nameLocation: "middle" },
    grid: { ...option.grid, left: 24, right: 32, top: 84, bottom: 68 },
    legend: { ...option.legend, type: "plain", top: undefined, left: "center", bottom: 14 },
  };
}

async function draw(format: Picture["format"], option: EChartsOption): Promise<Picture> {
  const { init } = await import("./echarts");
  const engine =
    format === "svg"
      ? init(null, null, { ...SIZE, renderer: "svg", ssr: true })
      : init(document.createElement("div"), null, { ...SIZE, devicePixelRatio: 2 });
  try {
    // Drawn in steps, a large series would not be whole yet.
    engine.setOption({ ...option, progressive: 0 });
    if (format === "svg") return { format, text: engine.renderToSVGString() };
    return { format, base64: engine.getDataURL({ type: "png", pixelRatio: 2 }).split(",")[1] ?? "" };
  } finally {
    engine.dispose();
  }
}
