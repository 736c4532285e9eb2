import { activeId, type ResultPane, updateTab } from "../state/tabs";

export const showPane = (pane: ResultPane) => updateTab(activeId(), () => ({ pane }));

export const toggleRoom = () => updateTab(activeId(), ({ isRoomy }) => ({ isRoomy: !isRoomy }));

export const toggleExtremes = () =>
  updateTab(activeId(), ({ wantsExtremes }) => ({ wantsExtremes: !wantsExtremes, pane: "Table" }));

/** After the palette, if that is where it was asked for, has given the focus back. */
export function focusResult() {
  const target = ".results :is([tabindex='0'], .figures button, input)";
  setTimeout(() => document.querySelector<HTMLElement>(target)?.focus(), 20);
}
