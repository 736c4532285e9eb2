import { useVirtualizer } from "@tanstack/react-virtual";
import { type KeyboardEvent, type PointerEvent, useId, useMemo, useRef, useState } from "react";
import { commands, type Row, type RunResult } from "../bindings";
import { copy } from "../controls/clipboard";
import { useView } from "../state/view";
import { asTabSeparated, widthOf } from "./cells";
import { Cell, HeaderCell } from "./GridCells";
import { bounds, type CellPosition, contains, move, selectAll, type Selection } from "./selection";
import { useRows } from "./useRows";
import { showValue } from "./ValueViewer";

// results.css draws to the same sizes.
const ROW_HEIGHT = 29;
const HEADER_HEIGHT = 42;
const ORIGIN = { row: 0, column: 0 };

interface GridProps {
  runId: number;
  result: RunResult;
  firstPage: Row[];
}

export function Grid({ runId, result, firstPage }: GridProps) {
  const { columns, row_count: rowCount, totals } = result;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [selection, setSelection] = useState<Selection | null>(null);
  const [widths, setWidths] = useState(() =>
    columns.map((column, index) =>
      widthOf(
        column,
        [...firstPage, totals].map((row) => row?.[index]),
        window.innerWidth / 2 / columns.length,
      ),
    ),
  );
  const gutter = Math.max(totals ? 56 : 36, 20 + String(rowCount).length * 8);
  const shared = { getScrollElement: () => scroller.current, useFlushSync: false };
  const down = useVirtualizer({
    ...shared,
    count: rowCount,
    estimateSize: () => ROW_HEIGHT,
    scrollMargin: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
    scrollPaddingEnd: totals ? ROW_HEIGHT : 0,
    overscan: 6,
  });
  const across = useVirtualizer({
    ...shared,
    horizontal: true,
    count: columns.length,
    estimateSize: (index) => widths[index] ?? 0,
    paddingStart: gutter,
    scrollPaddingStart: gutter,
    overscan: 2,
  });
  const lines = down.getVirtualItems();
  const rowAt = useRows(runId, firstPage, lines[0]?.index ?? 0, lines.at(-1)?.index ?? 0);
  // In the row of totals, the columns grouped by hold only defaults.
  const keys = new Set(useView().shelves.columns.map(({ name }) => name));
  const bars = useBars(result, firstPage);
  const slots = across.getVirtualItems().flatMap(({ index, start, size }) => {
    const column = columns[index];
    return column ? [{ index, column, style: { left: start, width: size } }] : [];
  });

  const view = ({ row, column }: CellPosition) => {
    const [value, heading] = [rowAt(row)?.[column], columns[column]];
    if (heading && typeof value === "string") showValue(heading, value);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.target !== scroller.current || rowCount === 0) return;
    const { key, shiftKey } = event;
    const isCommand = event.ctrlKey || event.metaKey;
    const size = { rows: rowCount, columns: columns.length };
    const current = selection ?? { anchor: ORIGIN, focus: ORIGIN };
    const moved = move(current, { key, extend: shiftKey, toEdge: isCommand }, size);
    if (moved) {
      setSelection(selection ? moved : current);
      down.scrollToIndex(moved.focus.row);
      across.scrollToIndex(moved.focus.column);
    } else if (isCommand && key === "a") setSelection(selectAll(size));
    else if (isCommand && key.toLowerCase() === "c") copyRange(runId, result, current, shiftKey);
    else if (!isCommand && key === "Enter") view(current.focus);
    else return;
    event.preventDefault();
  };
  const cellProps = (at: CellPosition) => ({
    id: `${id}-${at.row}-${at.column}`,
    "aria-selected": selection !== null && contains(selection, at),
    "data-focus": selection?.focus.row === at.row && selection.focus.column === at.column,
    onPointerDown: ({ shiftKey }: PointerEvent) =>
      setSelection((now) => ({ anchor: shiftKey && now ? now.anchor : at, focus: at })),
    onPointerEnter: ({ buttons }: PointerEvent) =>
      buttons === 1 && setSelection((now) => now && { ...now, focus: at }),
    onDoubleClick: () => view(at),
  });

  return (
    <div
      ref={scroller}
      className="grid grow"
      role="grid"
      tabIndex={0}
      aria-label="Rows"
      aria-multiselectable
      aria-rowcount={rowCount + 1}
      aria-colcount={columns.length}
      aria-activedescendant={selection ? `${id}-${selection.focus.row}-${selection.focus.column}` : undefined}
      onKeyDown={onKeyDown}
    >
      <div className="grid-sheet" style={{ width: across.getTotalSize() }}>
        <div className="grid-row grid-header" role="row" aria-rowindex={1}>
          <span className="gutter" style={{ width: gutter }} />
          {slots.map((slot) => (
            <HeaderCell
              key={slot.index}
              {...slot}
              onResize={(width) => {
                setWidths((now) => now.with(slot.index, width));
                across.resizeItem(slot.index, width);
              }}
            />
          ))}
        </div>
        <div className="grid-body" role="rowgroup" style={{ height: down.getTotalSize() }}>
          {lines.map(({ index: row }) => (
            <div
              key={row}
              className="grid-row"
              role="row"
              aria-rowindex={row + 2}
              style={{ top: row * ROW_HEIGHT }}
            >
              <span className="gutter" style={{ width: gutter }}>
                {row + 1}
              </span>
              {slots.map((slot) => (
                <Cell
                  key={slot.index}
                  {...slot}
                  value={rowAt(row)?.[slot.index]}
                  largest={slot.index === bars?.index ? bars.largest : undefined}
                  {...cellProps({ row, column: slot.index })}
                />
              ))}
            </div>
          ))}
        </div>
        {totals && (
          <div className="grid-row grid-totals" role="row">
            <span className="gutter" style={{ width: gutter }}>
              Total
            </span>
            {slots.map((slot) => (
              <Cell key={slot.index} {...slot} value={keys.has(slot.column.name) ? "" : totals[slot.index]} />
            ))}
          </div>
        )}
        {rowCount === 0 && (
          <p className="grid-none muted">No rows match. Loosen a filter, or check the parameters.</p>
        )}
      </div>
    </div>
  );
}

/** The measure sorted by, or else the first, gets bars, when all its values are at hand and none is negative. */
function useBars({ columns, row_count }: RunResult, firstPage: Row[]) {
  const { measures, sorts } = useView().shelves;
  const name = (measures.find((measure) => measure.name === sorts[0]?.spec.expr) ?? measures[0])?.name;
  return useMemo(() => {
    const index = columns.findIndex((column) => column.name === name && column.category === "number");
    if (index < 0 || row_count < 2 || row_count > firstPage.length) return null;
    const sizes = firstPage.map((row) => Number(row[index]));
    return sizes.every((size) => size >= 0 && size < Infinity)
      ? { index, largest: Math.max(...sizes) }
      : null;
  }, [columns, row_count, firstPage, name]);
}

function copyRange(runId: number, { columns }: RunResult, selection: Selection, withNames: boolean) {
  const { top, bottom, left, right } = bounds(selection);
  const chosen = columns.slice(left, right + 1);
  const rowCount = bottom - top + 1;
  const isOneValue = rowCount * chosen.length === 1 && !withNames;
  const text = commands.resultRows(runId, top, rowCount).then((fetched) => {
    const rows = fetched.map((row) => row.slice(left, right + 1));
    if (isOneValue) return rows[0]?.[0] ?? "";
    return asTabSeparated(withNames ? [chosen.map(({ name }) => name), ...rows] : rows, chosen);
  });
  copy(text, isOneValue ? "the value" : `${(rowCount * chosen.length).toLocaleString("en")} cells`);
}
