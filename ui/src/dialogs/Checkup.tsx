import { useState } from "react";
import { type Checkup, commands, type ProjectChanged } from "../bindings";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { toggled } from "../controls/toggled";
import { hideDesigner } from "../designer/state";
import { report } from "../state/failure";
import { openQuery } from "../state/files";
import { useAttempt, useReply } from "../state/hooks";
import { reloadFiles, setProject } from "../state/session";
import { askChoice } from "./ask";
import { showDialog } from "./host";
import { showImporter } from "./ImportFile";

export function showCheckup() {
  return showDialog((close) => <CheckupDialog close={close} />);
}

export function showBundleImport() {
  return showImporter({
    title: "Import a bundle",
    placeholder: "revenue.bundle.json",
    read: (path, onClash) => commands.importBundle(path, onClash).then(takeIn),
  });
}

async function takeIn({ project, notice, query }: ProjectChanged) {
  setProject(project);
  toast(notice);
  await reloadFiles();
  if (query !== null) await openQuery(query).then(hideDesigner);
}

function CheckupDialog({ close }: { close: () => void }) {
  const [round, setRound] = useState(0);
  const [canUndo, setCanUndo] = useState(false);
  const [declined, setDeclined] = useState<ReadonlySet<string>>(new Set());
  // Checking reads the catalog again, which the open tabs should show too.
  const { value, failure, pending } = useReply(String(round), () =>
    commands.checkProject().finally(() => report(reloadFiles())),
  );
  const { failure: refusal, busy, attempt } = useAttempt(() => setRound((count) => count + 1));
  const change = (work: () => Promise<ProjectChanged>, isRepair = false) =>
    attempt(() =>
      work()
        .then(takeIn)
        .then(() => setCanUndo(isRepair)),
    );
  const checkup = pending ? undefined : value;
  const repairs = checkup?.repairs ?? [];
  const chosen = repairs.map(({ id }) => id).filter((id) => !declined.has(id));

  const takeSnapshot = async () => {
    const text = "The new snapshot no longer has the old names, so these renames could not be repaired here.";
    if (
      repairs.length > 0 &&
      !(await askChoice({ title: "Skip the repair?", text, risky: "Take it anyway" }))
    )
      return;
    change(commands.pullSnapshot);
  };

  return (
    <Dialog title="Check the project" width={640} onClose={close}>
      <div className="stack">
        {pending ? (
          <p className="muted">Checking every query and relationship…</p>
        ) : (
          <Refusal failure={failure} />
        )}
        {checkup && <Findings checkup={checkup} close={close} />}
        {repairs.length > 0 && <h3 className="heading">Likely renames</h3>}
        {repairs.map(({ id, label }) => (
          <label key={id} className="row">
            <input
              className="tick"
              type="checkbox"
              checked={!declined.has(id)}
              onChange={() => setDeclined(toggled(declined, id))}
            />
            <span>
              <Message text={label} />
            </span>
          </label>
        ))}
        <Refusal failure={refusal} />
        <Actions>
          <Button
            className="apart"
            title="Takes the database as it is now as what later checks compare with"
            disabled={pending || busy}
            onClick={() => report(takeSnapshot())}
          >
            Take a snapshot
          </Button>
          {canUndo && <Button onClick={() => change(commands.undoRepair)}>Undo the repair</Button>}
          {repairs.length > 0 && (
            <Button
              look="primary"
              disabled={chosen.length === 0}
              onClick={() => change(() => commands.repairProject(chosen), true)}
            >
              Repair every file
            </Button>
          )}
        </Actions>
      </div>
    </Dialog>
  );
}

function Findings({ checkup: { findings, basis }, close }: { checkup: Checkup; close: () => void }) {
  return (
    <section className="stack tight" aria-label="Findings">
      {findings.length === 0 && <strong>Every query and relationship works.</strong>}
      <p className="muted">{basis}</p>
      {findings.map(({ severity, subject, query, message }, index) => (
        <Notice key={index} tone={severity === "error" ? "error" : "note"}>
          {query === null ? (
            <strong>{subject}</strong>
          ) : (
            <Button look="link" onClick={() => report(openQuery(query).then(hideDesigner).then(close))}>
              {subject}
            </Button>
          )}
          <p>
            <Message text={message} />
          </p>
        </Notice>
      ))}
    </section>
  );
}
