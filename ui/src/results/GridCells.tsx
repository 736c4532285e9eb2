import { ChevronDown } from "lucide-react";
import { type ComponentProps, memo } from "react";
import type { GridColumn, Row } from "../bindings";
import { IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { DirectionArrow } from "../shelves/Sorts";
import { applyEdit } from "../state/editing";
import { report } from "../state/failure";
import { runQuery } from "../state/running";
import { useView } from "../state/view";
import { display } from "./cells";
import { showDrillMenu } from "./DrillMenu";

// results.css draws to the same sizes.
export const ROW_HEIGHT = 29;
export const HEADER_HEIGHT = 42;
export const FOOTER_ROW_HEIGHT = 22;

/** More than fits in the widest cell; the viewer shows the rest. */
const MAX_SHOWN = 400;
const MIN_WIDTH = 56;

/** A column that is in sight. */
export interface Slot {
  index: number;
  column: GridColumn;
  style: { left: number; width: number };
}

export interface Bars {
  index: number;
  /** The value that fills the cell with its bar. */
  largest: number;
}

interface GridRowProps {
  gridId: string;
  row: number;
  number: number;
  /** Undefined while its page is on the way. */
  values: Row | undefined;
  slots: Slot[];
  gutter: number;
  bars: Bars | null;
  /** The first and the last selected column, and the one with the focus; -1 for none. */
  left: number;
  right: number;
  focus: number;
}

/** Takes no handlers, so that scrolling draws only the rows that come into sight. */
export const GridRow = memo(function GridRow(props: GridRowProps) {
  const { gridId, row, number, values, slots, gutter, bars, left, right, focus } = props;
  const isBlank = values === undefined && left < 0;
  return (
    <div className="grid-row" role="row" aria-rowindex={row + 2} style={{ top: row * ROW_HEIGHT }}>
      <span className="gutter" style={{ width: gutter }}>
        {number}
      </span>
      {!isBlank &&
        slots.map((slot) => (
          <Cell
            key={slot.index}
            {...slot}
            id={`${gridId}-${row}-${slot.index}`}
            value={values?.[slot.index]}
            largest={slot.index === bars?.index ? bars.largest : undefined}
            aria-selected={slot.index >= left && slot.index <= right}
            data-focus={slot.index === focus}
          >
            {slot.index === focus && (
              <IconButton className="cell-menu" icon={ChevronDown} label="Drill down" tabIndex={-1} />
            )}
          </Cell>
        ))}
    </div>
  );
});

interface CellProps extends Slot, Omit<ComponentProps<"div">, "style"> {
  value: string | null | undefined;
  largest?: number;
}

export function Cell({ index, column, value, largest, children, ...props }: CellProps) {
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
      {children}
    </div>
  );
}

export const HeaderRow = memo(function HeaderRow(props: {
  slots: Slot[];
  gutter: number;
  onResize: (index: number, width: number) => void;
}) {
  return (
    <div className="grid-row grid-header" role="row" aria-rowindex={1}>
      <span className="gutter" style={{ width: props.gutter }} />
      {props.slots.map((slot) => (
        <HeaderCell key={slot.index} {...slot} onResize={(width) => props.onResize(slot.index, width)} />
      ))}
    </div>
  );
});

function HeaderCell({ index, column, style, onResize }: Slot & { onResize: (width: number) => void }) {
  const { shelves, fields } = useView();
  const expr = fields.find((field) => field.role !== "column" && field.label === column.name)?.expr;
  const direction = shelves.sorts.find(({ spec }) => spec.expr === (expr ?? column.name))?.spec.direction;
  const sort = () => report(applyEdit({ type: "cycle_sort", output: column.name }).then(() => runQuery()));
  const showMenu = ({ currentTarget }: { currentTarget: Element }) =>
    showDrillMenu({ row: { type: "heading" }, column: index }, currentTarget.getBoundingClientRect());
  return (
    <div
      role="columnheader"
      aria-colindex={index + 1}
      aria-sort={direction && (direction === "asc" ? "ascending" : "descending")}
      className={classes("cell", column.category === "number" && "number")}
      style={style}
      onContextMenu={showMenu}
    >
      <button
        type="button"
        className="heading-button"
        aria-label={`Sort by ${column.name}`}
        title={column.data_type}
        onClick={sort}
      >
        <span className="row">
          <strong className="clip">{column.name}</strong>
          {direction && <DirectionArrow direction={direction} />}
        </span>
        <span className="hint clip">{column.data_type}</span>
      </button>
      <IconButton
        className="cell-menu"
        icon={ChevronDown}
        label={`Explore ${column.name}`}
        onClick={showMenu}
      />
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
