import type { GridColumn, Row } from "../bindings";

/** Numbers that name something read badly with separators: 2,025. */
const LABELS = /(^|_)(id|year|code|zip)(_|$)|key$/i;

/** A value as the grid shows it. Digits are grouped as text, so none is ever lost. */
export function display(value: string, column: GridColumn): string {
  if (column.category !== "number" || LABELS.test(column.name)) return value;
  return value.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** Cells as a spreadsheet pastes them. Text that would run as a formula is kept as text. */
export function asTabSeparated(rows: Row[], columns: GridColumn[]): string {
  const field = (value: string | null, index: number) => {
    if (value === null) return "";
    const text = isFormula(value, columns[index]) ? `'${value}` : value;
    return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => row.map(field).join("\t")).join("\n");
}

function isFormula(text: string, column: GridColumn | undefined): boolean {
  // A column of numbers also has a heading, which can be any text.
  const isNumber = column?.category === "number" && /^-([\d.]+(e[+-]?\d+)?|inf|nan)$/.test(text);
  return /^[=+\-@]/.test(text) && !isNumber;
}

/** Indents JSON without parsing it, which would round its wide numbers. */
export function indentJson(json: string): string {
  let depth = 0;
  const newLine = () => `\n${"  ".repeat(Math.max(0, depth))}`;
  return json.replace(/"(?:[^"\\]|\\.)*"|\[\]|\{\}|[[\]{},:]|\s+/g, (token) => {
    if (token === "[" || token === "{") depth += 1;
    if (token === "]" || token === "}") depth -= 1;
    if (["[", "{", ","].includes(token)) return token + newLine();
    if (["]", "}"].includes(token)) return newLine() + token;
    return token === ":" ? ": " : token.trim();
  });
}

const [NARROWEST, ROOMY, WIDEST] = [96, 180, 340];

/** A width that fits the heading and the first rows. Few columns spread over their `share` of the pane. */
export function widthOf(column: GridColumn, values: (string | null | undefined)[], share: number): number {
  const longest = Math.max(0, ...values.map((value) => display(value?.slice(0, 60) ?? "", column).length));
  const needed = Math.max(
    column.name.length * 7.8 + 18,
    Math.min(column.data_type.length, 26) * 6,
    longest * 7.8,
  );
  return Math.round(Math.min(WIDEST, Math.max(NARROWEST, Math.min(ROOMY, share), needed + 30)));
}
