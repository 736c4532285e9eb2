import { acceptCompletion, autocompletion, type CompletionSource } from "@codemirror/autocomplete";
import { EditorView, keymap, tooltips } from "@codemirror/view";
import { useMemo, useState } from "react";
import { commands, type Completion } from "../bindings";
import { Message } from "../controls/Notice";
import { useReply } from "../state/hooks";
import { activeDocument } from "../state/tabs";
import { CodeEditor } from "./CodeEditor";
import { faultMark } from "./marks";
import { useSqlMarks } from "./useSqlMarks";

/** Half-typed names are not worth a complaint. */
const CHECK_DELAY_MS = 350;

interface ExpressionEditorProps {
  value: string;
  onChange: (text: string) => void;
  placeholder?: string;
  autoFocus?: boolean;
}

/** The one editor for expressions. Enter submits the form around it. */
export function ExpressionEditor(props: ExpressionEditorProps) {
  const { value } = props;
  const [extensions] = useState(expressionExtensions);
  const colours = useSqlMarks(value, null);
  const check = useReply(
    value,
    async () => (value.trim() ? commands.checkExpression(activeDocument(), value) : []),
    CHECK_DELAY_MS,
  );
  const problem = check.pending ? undefined : check.value?.[0];
  const marks = useMemo(
    () => colours && (problem ? [...colours, faultMark(problem)] : colours),
    [colours, problem],
  );
  return (
    <div className="field">
      <span className="hint">Expression</span>
      <CodeEditor {...props} label="Expression" className="boxed" marks={marks} extensions={extensions} />
      <span className={problem ? "hint faulty" : "hint"} aria-live="polite">
        {problem ? <Message text={problem.message} /> : "Ctrl+Space lists columns and functions."}
      </span>
    </div>
  );
}

export function submitForm(view: EditorView): boolean {
  view.dom.closest("form")?.requestSubmit();
  return true;
}

function expressionExtensions() {
  return [
    autocompletion({ override: [completionSource()], icons: false }),
    // Inside the popover, the list would be clipped.
    tooltips({ parent: document.body }),
    keymap.of([
      { key: "Tab", run: acceptCompletion },
      { key: "Enter", run: submitForm },
    ]),
    EditorView.lineWrapping,
  ];
}

function completionSource(): CompletionSource {
  let known: Promise<Completion[][]> | undefined;
  return async (context) => {
    const word = context.matchBefore(/[\p{L}\p{N}_.{]+/u);
    if (!context.explicit && (!word || /^\d/.test(word.text))) return null;
    known ??= Promise.all([
      commands.completions(activeDocument()),
      commands.functionCompletions().catch(() => []),
    ]);
    const options = (await known).flat().map(({ label, insert, kind, detail, documentation }) => ({
      label,
      detail,
      apply: insert,
      info: documentation || undefined,
      // The functions that are used most have the shortest names.
      boost: kind === "function" ? -label.length : 99,
    }));
    return { from: word?.from ?? context.pos, options, validFor: /^[\p{L}\p{N}_.{]*$/u };
  };
}
