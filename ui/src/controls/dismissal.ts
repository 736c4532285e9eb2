const COMPLETIONS = ".cm-tooltip-autocomplete";

/** Keeps a popover or dialog open when Escape or a click is meant for an editor's completions. */
export const SPARE_COMPLETIONS = {
  onEscapeKeyDown(event: KeyboardEvent) {
    const editor = event.target instanceof Element ? event.target.closest(".cm-editor") : null;
    if (!editor || !document.querySelector(COMPLETIONS)) return;
    // CodeMirror ignores a key that has been prevented, so it is told instead.
    event.preventDefault();
    editor.dispatchEvent(new Event("close-completion"));
  },
  onInteractOutside(event: Event) {
    if (event.target instanceof Element && event.target.closest(COMPLETIONS)) event.preventDefault();
  },
};
