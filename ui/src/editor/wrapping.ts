import { Decoration, EditorView } from "@codemirror/view";

/** Past this many lines, working out every indent on each key would be felt. */
const MAX_LINES = 2000;

const hangingIndents = EditorView.decorations.compute(["doc"], ({ doc }) => {
  const lines = Array.from({ length: Math.min(doc.lines, MAX_LINES) }, (_, index) => doc.line(index + 1));
  return Decoration.set(
    lines.map(({ from, text }) => {
      const indent = Math.min(text.length - text.trimStart().length, 16) + 4;
      return Decoration.line({ class: "hanging", attributes: { style: `--indent: ${indent}ch` } }).range(
        from,
      );
    }),
  );
});

/** Wraps long lines, and indents what wraps past the start of its line. */
export const WRAPPED = [EditorView.lineWrapping, hangingIndents];
