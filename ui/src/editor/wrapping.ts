import { Decoration, EditorView } from "@codemirror/view";

/** Past this many lines, working out every indent on each key would be felt. */
const MAX_LINES = 2000;
const MAX_INDENT = 16;

const HANGING = Array.from({ length: MAX_INDENT + 1 }, (_, indent) =>
  Decoration.line({ class: "hanging", attributes: { style: `--indent: ${indent + 4}ch` } }),
);

const hangingIndents = EditorView.decorations.compute(["doc"], ({ doc }) => {
  // The placeholder of an empty editor is not indented.
  const length = doc.length === 0 ? 0 : Math.min(doc.lines, MAX_LINES);
  const lines = Array.from({ length }, (_, index) => doc.line(index + 1));
  const indentOf = (text: string) => Math.min(text.length - text.trimStart().length, MAX_INDENT);
  return Decoration.set(lines.flatMap(({ from, text }) => HANGING[indentOf(text)]?.range(from) ?? []));
});

/** Wraps long lines, and indents what wraps past the start of its line. */
export const WRAPPED = [EditorView.lineWrapping, hangingIndents];
