import { ChevronDown } from "lucide-react";
import { commands, type Extremes, type Row } from "../bindings";
import { IconButton } from "../controls/Button";
import { useTask } from "../state/useTask";
import { useView } from "../state/view";
import { showDrillMenu } from "./DrillMenu";
import { Cell, type Slot } from "./GridCells";

interface Layout {
  slots: Slot[];
  gutter: number;
}

export function TotalsRow({ totals, slots, gutter }: Layout & { totals: Row }) {
  // In the row of totals, the columns grouped by hold only defaults.
  const keys = new Set(useView().shelves.columns.map(({ name }) => name));
  return (
    <div className="grid-row" role="row">
      <span className="gutter" style={{ width: gutter }}>
        Total
      </span>
      {slots.map((slot) => {
        if (keys.has(slot.column.name)) return <Cell key={slot.index} {...slot} value="" />;
        const showMenu = ({ currentTarget }: { currentTarget: Element }) =>
          showDrillMenu(
            { row: { type: "totals" }, column: slot.index },
            currentTarget.getBoundingClientRect(),
          );
        const label = `Drill down from the total of ${slot.column.name}`;
        return (
          <Cell key={slot.index} {...slot} value={totals[slot.index]} onContextMenu={showMenu}>
            <IconButton className="cell-menu" icon={ChevronDown} label={label} onClick={showMenu} />
          </Cell>
        );
      })}
    </div>
  );
}

/** Asks for the extremes unless they came with the rows. */
export function ExtremeRows({
  runId,
  sent,
  slots,
  gutter,
}: Layout & { runId: number; sent: Extremes | null }) {
  const { value, failure } = useTask((id) => (sent ? Promise.resolve(sent) : commands.extremes(id, runId)));
  return (["min", "max"] as const).map((end) => (
    <div key={end} className="grid-row" role="row" aria-label={end === "min" ? "Minimum" : "Maximum"}>
      <span className="gutter" style={{ width: gutter }}>
        {end === "min" ? "Min" : "Max"}
      </span>
      {value ? (
        slots.map((slot) => <Cell key={slot.index} {...slot} value={value[end][slot.index] ?? ""} />)
      ) : (
        <span className="cell muted clip" style={{ left: gutter }}>
          {failure?.message ?? "Reading the whole result…"}
        </span>
      )}
    </div>
  ));
}
