import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Failure, SqlToken } from "../bindings";

/** A stretch of text to give a class. */
export interface Mark {
  from: number;
  to: number;
  className: string;
}

export const setMarks = StateEffect.define<readonly Mark[]>();

/** Keeps marks in place while the text is typed in, until new ones arrive. */
export const marksField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(current, { effects, changes, newDoc }) {
    const marks = effects.findLast((effect) => effect.is(setMarks))?.value;
    return marks ? decorate(marks, newDoc) : current.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

const decorations = new Map<string, Decoration>();

/** The editor leaves text alone whose decoration is the same object as before. */
function decorationOf(className: string): Decoration {
  const decoration = decorations.get(className) ?? Decoration.mark({ class: className });
  decorations.set(className, decoration);
  return decoration;
}

function decorate(marks: readonly Mark[], text: Text): DecorationSet {
  const ranges = marks.flatMap(({ from, to, className }) => {
    // A fault at a point, such as the end of the text, marks the character beside it.
    const start = Math.min(from, text.length - 1);
    const end = Math.min(Math.max(to, start + 1), text.length);
    return start < 0 ? [] : [decorationOf(className).range(start, end)];
  });
  return Decoration.set(ranges, true);
}

export function tokenMarks(tokens: readonly SqlToken[]): Mark[] {
  return tokens.map((token) => ({ from: token.from, to: token.to, className: `token-${token.class}` }));
}

export function faultMark({ from, to }: { from: number; to: number }): Mark {
  return { from, to, className: "fault" };
}

export function refusalMarks(failure: Failure | null): Mark[] {
  return failure?.position ? [faultMark(failure.position)] : [];
}
