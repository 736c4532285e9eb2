import { closeCompletion } from "@codemirror/autocomplete";
import { history, historyKeymap, standardKeymap } from "@codemirror/commands";
import { Annotation, EditorState, type Extension, Transaction } from "@codemirror/state";
import { EditorView, keymap, placeholder as placeholderText } from "@codemirror/view";
import { useEffect, useEffectEvent, useLayoutEffect, useRef } from "react";
import { styleNonce } from "../nonce";
import { difference } from "./difference";
import { type Mark, marksField, setMarks } from "./marks";

interface CodeEditorProps {
  label: string;
  value: string;
  /** Null keeps the last marks, while those for the current text are on their way. */
  marks?: readonly Mark[] | null;
  /** An offset to scroll into view. */
  reveal?: number;
  className?: string;
  /** Without it the text is read-only. */
  onChange?: (text: string) => void;
  onPointAt?: (offset: number | null) => void;
  /** These are read once, when the editor is made. */
  extensions?: Extension;
  placeholder?: string;
  autoFocus?: boolean;
}

const fromProps = Annotation.define<true>();

export function CodeEditor(props: CodeEditorProps) {
  const { value, marks, reveal, className = "", onChange, onPointAt } = props;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const changed = useEffectEvent((text: string) => onChange?.(text));
  const settings = useEffectEvent(() => props);

  useLayoutEffect(() => {
    const initial = settings();
    const view = createEditor(initial, (text) => changed(text));
    host.current?.append(view.dom);
    if (initial.autoFocus) view.focus();
    editor.current = view;
    return () => view.destroy();
  }, []);

  useLayoutEffect(() => {
    const view = editor.current;
    if (!view) return;
    // The editor keeps every kind of line break as "\n".
    const text = view.state.toText(value).toString();
    view.dispatch({
      changes: difference(view.state.doc.toString(), text),
      effects: marks ? setMarks.of(marks) : undefined,
      annotations: [fromProps.of(true), Transaction.addToHistory.of(false)],
    });
  }, [value, marks]);

  useEffect(() => {
    const view = editor.current;
    if (!view || reveal === undefined) return;
    view.dispatch({ effects: EditorView.scrollIntoView(Math.min(reveal, view.state.doc.length)) });
  }, [reveal]);

  return (
    <div
      ref={host}
      className={`code-editor selectable ${className}`}
      onPointerMove={({ clientX: x, clientY: y }) =>
        onPointAt?.(editor.current?.posAtCoords({ x, y }) ?? null)
      }
      onPointerLeave={() => onPointAt?.(null)}
    />
  );
}

function createEditor(props: CodeEditorProps, onChange: (text: string) => void): EditorView {
  const view = new EditorView({
    doc: props.value,
    extensions: [
      props.extensions ?? [],
      EditorView.cspNonce.of(styleNonce),
      EditorView.contentAttributes.of({ "aria-label": props.label }),
      EditorState.readOnly.of(!props.onChange),
      placeholderText(props.placeholder ?? ""),
      history(),
      keymap.of([...standardKeymap, ...historyKeymap]),
      marksField,
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        const isTyped = docChanged && !transactions.some((change) => change.annotation(fromProps));
        if (isTyped) onChange(state.doc.toString());
      }),
    ],
  });
  view.dom.addEventListener("close-completion", () => closeCompletion(view));
  return view;
}
