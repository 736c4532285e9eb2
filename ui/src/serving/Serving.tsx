import { Dialog } from "../controls/Dialog";
import { showDialog } from "../dialogs/host";
import { titleOf, useActiveTab } from "../state/tabs";
import { useProject } from "../state/view";
import { Rules } from "./Rules";
import { TryIt } from "./TryIt";

export function showServing() {
  return showDialog((close) => <Serving close={close} />);
}

function Serving({ close }: { close: () => void }) {
  const tab = useActiveTab();
  if (!tab) return null;
  return (
    <Dialog title={`${titleOf(tab)} as an API`} width={860} onClose={close}>
      <div className="serving">
        {tab.view && (
          <Rules key={JSON.stringify(tab.view.endpoint)} name={tab.name} saved={tab.view.endpoint} />
        )}
        <TryIt tab={tab} />
      </div>
    </Dialog>
  );
}

/** Keeps a running server in sight. */
export function ServerSign() {
  const url = useProject().server_url;
  if (url === null) return null;
  return (
    <button
      type="button"
      className="button quiet"
      aria-label="The API server is running"
      title={url}
      onClick={() => void showServing()}
    >
      <span className="status-dot connected" /> API
    </button>
  );
}
