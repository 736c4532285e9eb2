import {
  ChartArea,
  ChartColumn,
  ChartLine,
  ChartScatter,
  ChevronDown,
  Hash,
  ImageDown,
  type LucideIcon,
} from "lucide-react";
import { type ChartKind, type ChartSpec, type ChartView, commands, type GridColumn } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { Checkbox, Field, Select } from "../controls/fields";
import { Menu, MenuItem } from "../controls/Menu";
import { Empty, Message, Refusal } from "../controls/Notice";
import { Popover } from "../controls/Popover";
import { toggled } from "../controls/toggled";
import { display } from "../results/cells";
import { showDrillMenu } from "../results/DrillMenu";
import { showPane } from "../results/panes";
import { send } from "../state/editing";
import { report } from "../state/failure";
import { useReply } from "../state/hooks";
import { documentOf, OUTERMOST, type TabState } from "../state/tabs";
import { useView } from "../state/view";
import { exportPicture } from "./picture";
import { Plot } from "./Plot";

const KINDS: { kind: ChartKind; label: string; icon: LucideIcon }[] = [
  { kind: "line", label: "Line chart", icon: ChartLine },
  { kind: "bar", label: "Bar chart", icon: ChartColumn },
  { kind: "area", label: "Area chart", icon: ChartArea },
  { kind: "scatter", label: "Scatter plot", icon: ChartScatter },
  { kind: "number", label: "Single number", icon: Hash },
];
const AUTOMATIC: ChartSpec = { kind: null, x: null, y: [], series: null, stacked: false };

interface ChartProps {
  chart: ChartView;
  columns: GridColumn[];
}

export function ChartPane({ tab, runId, columns }: { tab: TabState; runId: number; columns: GridColumn[] }) {
  const { text, focus, has_chart } = useView();
  const { value: chart, failure } = useReply(text, () => commands.chart(runId, documentOf(tab)));
  if (!chart) {
    return (
      <div className="result-text grow">
        <Refusal failure={failure} />
      </div>
    );
  }
  const isBlank = chart.series.length === 0;
  const Drawing = chart.kind === "number" ? Figures : Plot;
  return (
    <>
      <div className="chart row grow">
        {isBlank ? (
          <Empty icon={ChartColumn} title="Nothing to draw">
            <p>{chart.notes.join(" ")}</p>
          </Empty>
        ) : (
          <Drawing chart={chart} columns={columns} />
        )}
      </div>
      <div className="chart-tools row">
        {focus === OUTERMOST && <ChartTools chart={chart} columns={columns} />}
        {has_chart && (
          <Button
            look="quiet"
            title="Choose the chart from the result again"
            onClick={() => change(AUTOMATIC)}
          >
            Reset
          </Button>
        )}
        <span className="grow" />
        <Menu
          align="end"
          trigger={<IconButton icon={ImageDown} label="Export the chart" disabled={isBlank} />}
        >
          <MenuItem label="PNG…" onSelect={() => report(exportPicture("png"))} />
          <MenuItem label="SVG…" onSelect={() => report(exportPicture("svg"))} />
        </Menu>
      </div>
      {!isBlank && chart.notes.length > 0 && (
        <p className="footnote hint" role="note" data-cut>
          <Message text={chart.notes.join(" ")} />
        </p>
      )}
    </>
  );
}

function change(chart: ChartSpec) {
  // Without a saved chart, a tab that has not chosen shows its table.
  showPane("Chart");
  send({ type: "set_chart", chart });
}

function ChartTools({ chart, columns }: ChartProps) {
  const { saved, kind, x, y, split_by: series, stacked, numbers } = chart;
  // Choosing one column settles the others, so that none moves by itself.
  const choose = (part: Partial<ChartSpec>) => change({ ...saved, kind, x, y, series, ...part });
  const choices = columns.map(({ name }) => ({ value: name, label: name }));
  const words = [y.join(", "), [x, series].filter(Boolean).join(" and ")].filter(Boolean).join(" by ");
  const trigger = (
    <Button look="quiet" className="chart-columns" aria-label="Choose the chart's columns">
      <span className="clip">{words || "Columns"}</span> <ChevronDown />
    </Button>
  );
  return (
    <>
      {KINDS.map(({ kind: own, label, icon }) => (
        <IconButton
          key={own}
          icon={icon}
          label={label}
          aria-pressed={own === kind}
          onClick={() => change({ ...saved, kind: own })}
        />
      ))}
      <Popover label="The chart's columns" trigger={trigger} width={260}>
        {() => (
          <div className="stack">
            <fieldset className="stack tight">
              <legend className="hint">Values</legend>
              {numbers.map((name) => (
                <Checkbox
                  key={name}
                  label={name}
                  checked={y.includes(name)}
                  onChange={() => choose({ y: [...toggled(new Set(y), name)] })}
                />
              ))}
            </fieldset>
            {kind !== "number" && (
              <>
                <Field label="X axis">
                  <Select
                    label="X axis"
                    value={x}
                    choices={choices}
                    onChange={(x) => choose({ x, series: x === series ? chart.x : series })}
                  />
                </Field>
                <Field label="Split by">
                  <Select
                    label="Split by"
                    value={series}
                    choices={[
                      { value: null, label: "Nothing" },
                      ...choices.filter(({ value }) => value !== x),
                    ]}
                    onChange={(series) => choose({ series })}
                  />
                </Field>
              </>
            )}
          </div>
        )}
      </Popover>
      {(kind === "bar" || kind === "area") && chart.series.length > 1 && (
        <Checkbox
          label="Stack"
          checked={stacked}
          onChange={(stacked) => change({ ...saved, kind, stacked })}
        />
      )}
    </>
  );
}

function Figures({ chart, columns }: ChartProps) {
  return (
    <div className="figures grow">
      {chart.series.map(({ name, column, points: [point] }) => (
        <button
          key={name}
          type="button"
          onClick={({ currentTarget }) =>
            showDrillMenu({ row: { type: "point", index: 0 }, column }, currentTarget.getBoundingClientRect())
          }
        >
          <strong>{point && columns[column] && display(point.text, columns[column])}</strong>
          <span className="muted">{name}</span>
        </button>
      ))}
    </div>
  );
}
