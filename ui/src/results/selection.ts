export interface CellPosition {
  row: number;
  column: number;
}

/** A rectangle of cells: `anchor` is where it began, `focus` is the corner that moves. */
export interface Selection {
  anchor: CellPosition;
  focus: CellPosition;
}

export interface GridSize {
  rows: number;
  columns: number;
}

export function bounds({ anchor, focus }: Selection) {
  return {
    top: Math.min(anchor.row, focus.row),
    bottom: Math.max(anchor.row, focus.row),
    left: Math.min(anchor.column, focus.column),
    right: Math.max(anchor.column, focus.column),
  };
}

export function selectAll({ rows, columns }: GridSize): Selection {
  return { anchor: { row: rows - 1, column: columns - 1 }, focus: { row: 0, column: 0 } };
}

const PAGE = 20;
const STEPS: Record<string, [rows: number, columns: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE, 0],
  PageDown: [PAGE, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

/** The selection after a key, as in a spreadsheet, or null if the key does not move it. */
export function move(
  selection: Selection,
  press: { key: string; extend: boolean; toEdge: boolean },
  size: GridSize,
): Selection | null {
  const step = STEPS[press.key];
  if (!step) return null;
  const along = (from: number, by: number, count: number) =>
    Math.max(0, Math.min(count - 1, from + (press.toEdge && by !== 0 ? by * Infinity : by)));
  const focus = {
    row: along(selection.focus.row, step[0], size.rows),
    column: along(selection.focus.column, step[1], size.columns),
  };
  return { anchor: press.extend ? selection.anchor : focus, focus };
}
