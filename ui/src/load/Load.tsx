import { FileUp } from "lucide-react";
import { useState } from "react";
import { commands } from "../bindings";
import { ConnectionBanner } from "../connections/Banner";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Form, Input } from "../controls/fields";
import { Empty, Refusal } from "../controls/Notice";
import { Working } from "../controls/Working";
import { showDialog } from "../dialogs/host";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { enterProject, useSession } from "../state/session";
import { useProject } from "../state/view";
import { useDropTarget } from "./drops";
import { Preview } from "./Preview";

/** Asks for a file, or goes straight to its preview. Without an open project it makes one. */
export function showLoad(path?: string): Promise<void> {
  return path === undefined ? showDialog((close) => <ChooseFile close={close} />) : showPreview(path);
}

async function showPreview(path: string) {
  const { project, suggested_folder } = useSession.getState();
  if (!project) await enterProject(await commands.createProject(suggested_folder, null));
  await showDialog((close) => <PreviewWhenConnected path={path} close={close} />);
}

function ChooseFile({ close }: { close: () => void }) {
  const [path, setPath] = useState("");
  const { failure, attempt } = useAttempt();
  useDropTarget(close);
  const choose = async (chosen: string | null) => {
    if (chosen === null) return;
    await commands.checkDataFile(chosen);
    close();
    report(showPreview(chosen));
  };
  return (
    <Dialog title="Load a file" width={560} onClose={close}>
      <Form onSubmit={() => attempt(() => choose(path))}>
        <div className="drop-zone">
          <Empty icon={FileUp} title="Drop a file on the window">
            <p>CSV, TSV, JSON, JSON Lines, Parquet or xlsx, gzipped or not. It becomes a table.</p>
          </Empty>
        </div>
        <div className="row">
          <Input aria-label="File" placeholder="or type its path" value={path} onChange={setPath} />
          <Button onClick={() => attempt(() => commands.pickFile().then(choose))}>Browse…</Button>
        </div>
        <Refusal failure={failure} />
        <Actions>
          <Button onClick={close}>Cancel</Button>
          <Button look="primary" type="submit" disabled={!path.trim()}>
            Preview
          </Button>
        </Actions>
      </Form>
    </Dialog>
  );
}

function PreviewWhenConnected({ path, close }: { path: string; close: () => void }) {
  const { status, allows_writes } = useProject().connection;
  return (
    <Dialog title={`Load ${path.split(/[\\/]/).at(-1)}`} width={1000} onClose={close}>
      {status.type === "pending" && <Working text="Connecting…" />}
      {status.type === "failed" && <ConnectionBanner failure={status.failure} />}
      {status.type === "connected" && <Preview key={String(allows_writes)} path={path} close={close} />}
    </Dialog>
  );
}
