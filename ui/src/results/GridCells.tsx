import type { ComponentProps } from "react";
import type { GridColumn } from "../bindings";
import { classes } from "../controls/classes";
import { DirectionArrow } from "../shelves/Sorts";
import { applyEdit } from "../state/editing";
import { report } from "../state/failure";
import { runQuery } from "../state/running";
import { useView } from "../state/view";
import { display } from "./cells";

/** More than fits in the widest cell; the viewer shows the rest. */
const MAX_SHOWN = 400;
const MIN_WIDTH = 56;

interface Slot {
  index: number;
  column: GridColumn;
  style: { left: number; width: number };
}

interface CellProps extends Slot, Omit<ComponentProps<"div">, "style"> {
  /** Undefined while its page is on the way. */
  value: string | null | undefined;
  /** The value that fills the cell with its bar. */
  largest?: number;
}

export function Cell({ index, column, value, largest, ...props }: CellProps) {
  return (
    <div
      role="gridcell"
      aria-colindex={index + 1}
      className={classes("cell", column.category, value === null && "null")}
      {...props}
    >
      {largest !== undefined && value && (
        <span className="cell-bar" style={{ width: `${(Number(value) / largest) * 100}%` }} />
      )}
      <span className="clip">
        {value === null ? "NULL" : display(value?.slice(0, MAX_SHOWN) ?? "", column)}
      </span>
    </div>
  );
}

export function HeaderCell({ index, column, style, onResize }: Slot & { onResize: (width: number) => void }) {
  const { shelves, fields } = useView();
  const expr = fields.find((field) => field.role !== "column" && field.label === column.name)?.expr;
  const direction = shelves.sorts.find(({ spec }) => spec.expr === (expr ?? column.name))?.spec.direction;
  const sort = () => report(applyEdit({ type: "cycle_sort", output: column.name }).then(() => runQuery()));
  return (
    <div
      role="columnheader"
      aria-colindex={index + 1}
      aria-sort={direction && (direction === "asc" ? "ascending" : "descending")}
      className={classes("cell", column.category === "number" && "number")}
      style={style}
    >
      <button type="button" aria-label={`Sort by ${column.name}`} title={column.data_type} onClick={sort}>
        <span className="row">
          <strong className="clip">{column.name}</strong>
          {direction && <DirectionArrow direction={direction} />}
        </span>
        <span className="hint clip">{column.data_type}</span>
      </button>
      <span
        className="column-grip"
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={({ currentTarget, pointerId, clientX }) => {
          const left = currentTarget.parentElement?.getBoundingClientRect().left ?? 0;
          if (currentTarget.hasPointerCapture(pointerId)) onResize(Math.max(MIN_WIDTH, clientX - left));
        }}
      />
    </div>
  );
}
