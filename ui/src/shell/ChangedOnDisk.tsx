import { Button } from "../controls/Button";
import { followFile } from "../state/editing";
import { report } from "../state/failure";
import { type TabState, updateTab } from "../state/tabs";

/** Shown while a tab and its file have both changed. */
export function ChangedOnDisk({ tab: { id, name, theirs } }: { tab: TabState }) {
  if (theirs === null || name === null) return null;
  return (
    <div className="banner row" role="alert">
      <span className="grow">
        <code>{name}</code> changed on disk, and this tab has unsaved changes.
      </span>
      <Button title="Undo brings your changes back" onClick={() => report(followFile(id, theirs))}>
        Use the file
      </Button>
      <Button onClick={() => updateTab(id, () => ({ savedText: theirs, theirs: null }))}>
        Keep my changes
      </Button>
    </div>
  );
}
