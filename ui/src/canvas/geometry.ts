import type { Card, CardColumn, ColumnId, Edge, Point } from "../bindings";

// canvas.css draws to the same sizes.
export const CARD_WIDTH = 208;
export const GHOST_HEIGHT = 48;
const HEADER_HEIGHT = 35;
const ROW_HEIGHT = 26;
const FOOTER_HEIGHT = 24;
const PADDING_BELOW = 6;

const FOLDED_ROWS = 7;
/** How far outside a card a dragged join still lands on it. */
const REACH = 28;

/** A card as it is drawn. */
export interface Box extends Point {
  card: Card;
  height: number;
  rows: CardColumn[];
  canFold: boolean;
}

export function boxOf(card: Card, position: Point, isUnfolded: boolean): Box {
  const folded = foldedColumns(card.columns);
  const canFold = folded.length < card.columns.length;
  const rows = isUnfolded ? card.columns : folded;
  const hasFooter = canFold || rows.length === 0;
  const height = HEADER_HEIGHT + rows.length * ROW_HEIGHT + (hasFooter ? FOOTER_HEIGHT : 0) + PADDING_BELOW;
  return { ...position, card, height, rows, canFold };
}

/** The keys and used columns, then the first of the others. One column alone is never hidden. */
function foldedColumns(columns: CardColumn[]): CardColumn[] {
  const isKept = (column: CardColumn) => column.join_key || column.used || column.selected;
  let spare = FOLDED_ROWS - columns.filter(isKept).length;
  const folded = columns.filter((column) => isKept(column) || spare-- > 0);
  return folded.length + 1 >= columns.length ? columns : folded;
}

/** The height at which a line meets a column's row, or else the header. */
export function levelOf(box: Box, column: string | null): number {
  const index = box.rows.findIndex((row) => row.name === column);
  return box.y + (index < 0 ? HEADER_HEIGHT / 2 : HEADER_HEIGHT + (index + 0.5) * ROW_HEIGHT);
}

export function boxNear(boxes: Box[], { x, y }: Point): Box | undefined {
  const within = (margin: number) => (box: Box) =>
    x >= box.x - margin &&
    x <= box.x + CARD_WIDTH + margin &&
    y >= box.y - margin &&
    y <= box.y + box.height + margin;
  return boxes.findLast(within(0)) ?? boxes.findLast(within(REACH));
}

export function columnNear(box: Box, { y }: Point): ColumnId | null {
  const index = Math.floor((y - box.y - HEADER_HEIGHT) / ROW_HEIGHT);
  const row = box.rows[Math.max(0, Math.min(box.rows.length - 1, index))];
  return row ? { card: box.card.id, column: row.name } : null;
}

export function isOverFooter(box: Box, { y }: Point): boolean {
  return y > box.y + HEADER_HEIGHT + box.rows.length * ROW_HEIGHT;
}

export interface Curve {
  path: string;
  middle: Point;
}

/** One end of a line: something `width` wide, met at height `y`. */
interface End extends Point {
  width: number;
}

export function endAt(box: Box, column: string | null): End {
  return { x: box.x, y: levelOf(box, column), width: CARD_WIDTH };
}

/** A line between facing sides, or around the right side when one end is above the other. */
export function curve(one: End, other: End): Curve {
  const [left, right] = one.x <= other.x ? [one, other] : [other, one];
  const start = left.x + left.width;
  const isFacing = right.x >= start;
  const end = isFacing ? right.x : right.x + right.width;
  const pull = isFacing ? (end - start) / 2 : 70;
  const [first, second] = [start + pull, isFacing ? end - pull : end + pull];
  return {
    path: `M${start},${left.y} C${first},${left.y} ${second},${right.y} ${end},${right.y}`,
    middle: { x: (start + 3 * first + 3 * second + end) / 8, y: (left.y + right.y) / 2 },
  };
}

/** A curve for each key pair, or one between the headers. */
export function curvesOf(edge: Edge, boxes: Box[]): Curve[] {
  const headers = { left: { card: edge.from, column: null }, right: { card: edge.to, column: null } };
  return (edge.keys.length > 0 ? edge.keys : [headers]).flatMap(({ left, right }) => {
    const [from, to] = [left, right].map((end) => boxes.find((box) => box.card.id === end.card));
    return from && to ? [curve(endAt(from, left.column), endAt(to, right.column))] : [];
  });
}

export function ghostLine(from: Box, ghost: Point): string {
  const isBelow = Math.abs(ghost.x - from.x) < CARD_WIDTH / 2 && ghost.y > from.y;
  if (isBelow) return `M${ghost.x + CARD_WIDTH / 2},${from.y + from.height} V${ghost.y}`;
  return curve(endAt(from, null), { x: ghost.x, y: ghost.y + GHOST_HEIGHT / 2, width: CARD_WIDTH }).path;
}
