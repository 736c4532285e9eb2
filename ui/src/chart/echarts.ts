// Only ever imported with `import()`, so that it is loaded with the first chart.
import { BarChart, LineChart, ScatterChart } from "echarts/charts";
import { GridComponent, LegendComponent, TitleComponent } from "echarts/components";
import { use as install } from "echarts/core";
import { CanvasRenderer, SVGRenderer } from "echarts/renderers";

install([BarChart, LineChart, ScatterChart, GridComponent, LegendComponent, TitleComponent]);
install([CanvasRenderer, SVGRenderer]);

export { init } from "echarts/core";
