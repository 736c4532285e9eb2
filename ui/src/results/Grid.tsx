import { useVirtualizer } from "@tanstack/react-virtual";
import { type KeyboardEvent, type MouseEvent, useCallback, useId, useMemo, useRef, useState } from "react";
import { commands, type GridColumn, type Row, type RunResult } from "../bindings";
import { copy } from "../controls/clipboard";
import { useView } from "../state/view";
import { asTabSeparated, widthOf } from "./cells";
import { isMenuKey, showDrillMenu, useFocusAfterDrill } from "./DrillMenu";
import { type Bars, FOOTER_ROW_HEIGHT, GridRow, HEADER_HEIGHT, HeaderRow, ROW_HEIGHT } from "./GridCells";
import { ExtremeRows, TotalsRow } from "./GridFooter";
import { bounds, type CellPosition, move, selectAll, type Selection } from "./selection";
import { useRows } from "./useRows";
import { showValue } from "./ValueViewer";

const ORIGIN = { row: 0, column: 0 };

/** How far each result was scrolled, for when its tab or pane is shown again. */
const places = new WeakMap<RunResult, { top: number; left: number }>();

interface GridProps {
  runId: number;
  columns: GridColumn[];
  rowCount: number;
  firstPage: Row[];
  /** Missing while rows are still coming. */
  result?: RunResult;
  wantsExtremes: boolean;
}

export function Grid({ runId, columns, rowCount, firstPage, result, wantsExtremes }: GridProps) {
  const totals = result?.totals;
  const hasExtremes = result !== undefined && (wantsExtremes || result.extremes !== null);
  const rowsBefore = result?.page?.rows_before ?? 0;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  useFocusAfterDrill(scroller);
  const [selection, setSelection] = useState<Selection | null>(null);
  const [widths] = useState(() =>
    columns.map((column, index) =>
      widthOf(
        column,
        [...firstPage, totals].map((row) => row?.[index]),
        window.innerWidth / 2 / columns.length,
      ),
    ),
  );
  const footerRows = (totals ? 1 : 0) + (hasExtremes ? 2 : 0);
  const gutter = Math.max(footerRows > 0 ? 56 : 36, 20 + String(rowsBefore + rowCount).length * 8);
  const place = result && places.get(result);
  const shared = { getScrollElement: () => scroller.current, useFlushSync: false };
  const down = useVirtualizer({
    ...shared,
    count: rowCount,
    initialOffset: place?.top,
    estimateSize: () => ROW_HEIGHT,
    scrollMargin: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
    scrollPaddingEnd: footerRows * FOOTER_ROW_HEIGHT,
    overscan: 4,
  });
  const across = useVirtualizer({
    ...shared,
    horizontal: true,
    count: columns.length,
    initialOffset: place?.left,
    estimateSize: (index) => widths[index] ?? 0,
    paddingStart: gutter,
    scrollPaddingStart: gutter,
    overscan: 1,
  });
  const lines = down.getVirtualItems();
  const rowAt = useRows(runId, rowCount, firstPage, lines[0]?.index ?? 0, lines.at(-1)?.index ?? 0);
  const bars = useBars(result, firstPage);
  const inSight = across.getVirtualItems();
  const slots = useMemo(
    () =>
      inSight.flatMap(({ index, start, size }) => {
        const column = columns[index];
        return column ? [{ index, column, style: { left: start, width: size } }] : [];
      }),
    [inSight, columns],
  );
  const resize = useCallback((index: number, width: number) => across.resizeItem(index, width), [across]);
  const cellId = ({ row, column }: CellPosition) => `${id}-${row}-${column}`;

  const view = ({ row, column }: CellPosition) => {
    const [value, heading] = [rowAt(row)?.[column], columns[column]];
    if (heading && typeof value === "string") showValue(heading, value);
  };
  const drill = (at: CellPosition) => {
    const cell = document.getElementById(cellId(at)) ?? scroller.current;
    if (cell)
      showDrillMenu({ row: { type: "row", index: at.row }, column: at.column }, cell.getBoundingClientRect());
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.target !== scroller.current || rowCount === 0) return;
    const { key, shiftKey } = event;
    const isCommand = event.ctrlKey || event.metaKey;
    const size = { rows: rowCount, columns: columns.length };
    const current = selection ?? { anchor: ORIGIN, focus: ORIGIN };
    const moved = move(current, { key, extend: shiftKey, toEdge: isCommand }, size);
    if (isMenuKey(event)) {
      setSelection(current);
      drill(current.focus);
    } else if (moved) {
      setSelection(selection ? moved : current);
      down.scrollToIndex(moved.focus.row);
      across.scrollToIndex(moved.focus.column);
    } else if (isCommand && key === "a") setSelection(selectAll(size));
    else if (isCommand && key.toLowerCase() === "c") copyRange(runId, columns, current, shiftKey);
    else if (!isCommand && key === "Enter") view(current.focus);
    else return;
    event.preventDefault();
  };
  const onCell = (handle: (at: CellPosition, event: MouseEvent) => unknown) => (event: MouseEvent) => {
    const cell = event.target instanceof Element ? event.target.closest("[role=gridcell]") : null;
    const row = Number(cell?.parentElement?.getAttribute("aria-rowindex")) - 2;
    if (cell) handle({ row, column: Number(cell.getAttribute("aria-colindex")) - 1 }, event);
  };
  const range = selection && bounds(selection);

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
      aria-activedescendant={selection ? cellId(selection.focus) : undefined}
      onKeyDown={onKeyDown}
      onScroll={({ currentTarget: { scrollTop: top, scrollLeft: left } }) =>
        result && places.set(result, { top, left })
      }
    >
      <div className="grid-sheet" style={{ width: across.getTotalSize() }}>
        <HeaderRow slots={slots} gutter={gutter} onResize={resize} />
        <div
          className="grid-body"
          role="rowgroup"
          style={{ height: down.getTotalSize() }}
          onPointerDown={onCell((at, { shiftKey }) =>
            setSelection((now) => ({ anchor: shiftKey && now ? now.anchor : at, focus: at })),
          )}
          onPointerOver={onCell(
            (at, { buttons }) => buttons === 1 && setSelection((now) => now && { ...now, focus: at }),
          )}
          onClick={onCell(
            (at, { target }) => target instanceof Element && target.closest("button") && drill(at),
          )}
          onDoubleClick={onCell(view)}
          onContextMenu={onCell(drill)}
        >
          {lines.map(({ index: row }) => {
            const selected = range && row >= range.top && row <= range.bottom ? range : null;
            return (
              <GridRow
                key={row}
                gridId={id}
                row={row}
                number={rowsBefore + row + 1}
                values={rowAt(row)}
                slots={slots}
                gutter={gutter}
                bars={bars}
                left={selected?.left ?? -1}
                right={selected?.right ?? -1}
                focus={selection?.focus.row === row ? selection.focus.column : -1}
              />
            );
          })}
        </div>
        <div className="grid-footer">
          {totals && <TotalsRow totals={totals} slots={slots} gutter={gutter} />}
          {hasExtremes && <ExtremeRows runId={runId} sent={result.extremes} slots={slots} gutter={gutter} />}
        </div>
        {rowCount === 0 && (
          <p className="grid-none muted">No rows match. Loosen a filter, or check the parameters.</p>
        )}
      </div>
    </div>
  );
}

/** The measure sorted by, or else the first, gets bars, when all its values are at hand and none is negative. */
function useBars(result: RunResult | undefined, firstPage: Row[]): Bars | null {
  const { measures, sorts } = useView().shelves;
  const name = (measures.find((measure) => measure.name === sorts[0]?.spec.expr) ?? measures[0])?.name;
  return useMemo(() => {
    if (!result || result.row_count < 2 || result.row_count > firstPage.length) return null;
    const index = result.columns.findIndex((column) => column.name === name && column.category === "number");
    const sizes = firstPage.map((row) => Number(row[index]));
    return sizes.every((size) => size >= 0 && size < Infinity)
      ? { index, largest: Math.max(...sizes) }
      : null;
  }, [result, firstPage, name]);
}

function copyRange(runId: number, columns: GridColumn[], selection: Selection, withNames: boolean) {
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
