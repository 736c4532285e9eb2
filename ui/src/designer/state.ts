import { create } from "zustand";
import { commands, type Diagram, type Edit, type LibraryEdit, type RelationshipSpec } from "../bindings";
import { toast } from "../controls/toasts";
import { applyEdit } from "../state/editing";
import { report } from "../state/failure";
import { queue } from "../state/queue";
import { reloadFiles, setProject, useSession } from "../state/session";
import { isUnsaved, useTabs } from "../state/tabs";

/** What the side pane shows. */
export type Side =
  | { type: "list" }
  | { type: "suggestions" }
  | { type: "saved"; name: string }
  | { type: "new"; spec: RelationshipSpec };

interface DesignerState {
  isShown: boolean;
  diagram: Diagram | null;
  side: Side;
  search: string;
  /** Form edits that are not saved yet, so that looking at another relationship loses none. */
  drafts: Partial<Record<string, RelationshipSpec>>;
}

export const LIST: Side = { type: "list" };

export const useDesigner = create<DesignerState>(() => ({
  isShown: false,
  diagram: null,
  side: LIST,
  search: "",
  drafts: {},
}));

export const showSide = (side: Side) => useDesigner.setState({ side });
export const showDesigner = () => useDesigner.setState({ isShown: true });
export const hideDesigner = () => useDesigner.setState({ isShown: false });

export function showTab(activeId: number) {
  useTabs.setState({ activeId });
  hideDesigner();
}

/** A draft belongs to what its form started from. */
export const draftKey = (initial: RelationshipSpec) => JSON.stringify(initial);

export function setDraft(initial: RelationshipSpec, draft: RelationshipSpec | undefined) {
  useDesigner.setState(({ drafts }) => ({ drafts: { ...drafts, [draftKey(initial)]: draft } }));
}

useTabs.subscribe((now, before) => now.activeId !== before.activeId && hideDesigner());
useSession.subscribe(({ project }) => project || useDesigner.setState(useDesigner.getInitialState()));

const enqueue = queue();

/** Keeps replies in order, so that an older diagram never replaces a newer one. */
function inTurn(work: (library: string | null) => Promise<void>): Promise<void> {
  return enqueue(() => work(useDesigner.getState().diagram?.library ?? null));
}

export function loadDiagram(library?: string): Promise<void> {
  return inTurn(async (shown) => useDesigner.setState({ diagram: await commands.diagram(library ?? shown) }));
}

/** Writes a change to the project. Rejects with the refusal, for a form to show. */
export function editLibrary(edit: LibraryEdit, then?: Side): Promise<void> {
  return inTurn(async (library) => {
    if (library === null) return;
    const { diagram, project, saved, for_drafts, notice } = await commands.editLibrary(library, edit);
    useDesigner.setState(({ side }) => ({
      diagram,
      side: then ?? (saved === null ? side : { type: "saved", name: saved }),
    }));
    setProject(project);
    if (notice) toast(notice);
    report(followInTabs(for_drafts));
  });
}

export function sendToLibrary(edit: LibraryEdit) {
  report(editLibrary(edit));
}

async function followInTabs(edit: Edit | null) {
  for (const tab of useTabs.getState().tabs) if (edit && isUnsaved(tab)) await applyEdit(edit, tab.id);
  await reloadFiles();
}
