import { focusSoon, handFocusTo } from "../controls/reach";
import { activeId, type ResultPane, updateTab } from "../state/tabs";

export const showPane = (pane: ResultPane) => updateTab(activeId(), () => ({ pane }));

export function toggleRoom() {
  updateTab(activeId(), ({ isRoomy }) => ({ isRoomy: !isRoomy }));
  handFocusTo(".room-toggle");
}

export const toggleExtremes = () =>
  updateTab(activeId(), ({ wantsExtremes }) => ({ wantsExtremes: !wantsExtremes, pane: "Table" }));

export const focusResult = () => focusSoon(".results :is([tabindex='0'], .figures button, input)");
