import { redoDepth, undoDepth } from "@codemirror/commands";
import { EditorView } from "@codemirror/view";
import { activeId, findTab } from "../state/tabs";

/** The forms that have been typed in, and the boxes that have no form. */
const typedIn = new WeakSet<Element>();

const formOf = (box: Element) => box.closest("form") ?? box;

/** WebKitGTK keeps the history of a plain text box, but binds no keys to it. */
export function bindTextUndo() {
  window.addEventListener("input", ({ target }) => target instanceof Element && typedIn.add(formOf(target)));
  window.addEventListener("keydown", (event) => {
    const { target, ctrlKey, metaKey, altKey, shiftKey } = event;
    const key = event.key.toLowerCase();
    const isPlainBox = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
    if (!(ctrlKey || metaKey) || altKey || !["z", "y"].includes(key)) return;
    if (!isPlainBox || !hasOwnUndo(target)) return;
    event.preventDefault();
    document.execCommand(key === "y" || shiftKey ? "redo" : "undo");
  });
}

/** A box that only has the focus has nothing to undo. */
export function hasOwnUndo(target: EventTarget | null): boolean {
  if (!(target instanceof HTMLElement)) return false;
  // The SQL and JSON panes.
  if (target.closest("[role=tabpanel]")) return Boolean(findTab(activeId())?.typed);
  if (!target.matches("input:not(.tick), textarea, .cm-content")) return false;
  // An editor takes a paste or a completion with no `input` event.
  const editor = EditorView.findFromDOM(target)?.state;
  return typedIn.has(formOf(target)) || (editor !== undefined && undoDepth(editor) + redoDepth(editor) > 0);
}
