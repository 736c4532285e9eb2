import { useState } from "react";
import { commands, type GridColumn, type Tally } from "../bindings";
import { Dialog } from "../controls/Dialog";
import { Select } from "../controls/fields";
import { Notice, Refusal } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { Working } from "../controls/Working";
import { showDialog } from "../dialogs/host";
import { activeRun } from "../state/running";
import { useTask } from "../state/useTask";
import { display } from "./cells";

/** Profiles a column of the active tab's result. */
export function showProfile(column = 0) {
  const run = activeRun();
  if (run?.status !== "done") return toast("Run the query first.");
  void showDialog((close) => (
    <ProfileDialog runId={run.id} columns={run.result.columns} first={column} close={close} />
  ));
}

interface ProfileDialogProps {
  runId: number;
  columns: GridColumn[];
  first: number;
  close: () => void;
}

function ProfileDialog({ runId, columns, first, close }: ProfileDialogProps) {
  const [column, setColumn] = useState(first);
  const choices = columns.map(({ name, data_type }, value) => ({ value, label: `${name} · ${data_type}` }));
  return (
    <Dialog title="Profile of the whole result" width={620} onClose={close}>
      <div className="stack">
        <Select label="Column" value={column} choices={choices} onChange={setColumn} />
        {columns[column] && (
          <ColumnProfile key={column} runId={runId} index={column} column={columns[column]} />
        )}
      </div>
    </Dialog>
  );
}

function ColumnProfile({ runId, index, column }: { runId: number; index: number; column: GridColumn }) {
  const { value: profile, failure } = useTask((id) => commands.profile(id, runId, index));
  const grouped = (text: string) => text.replace(/\S+/g, (word) => display(word, column));
  if (failure) return <Refusal failure={failure} />;
  if (!profile) return <Working text="Reading every row. Closing this stops it." />;
  return (
    <section className="stack selectable" aria-label="Profile">
      <dl className="profile-facts">
        {profile.facts.map(({ label, value }) => (
          <div key={label}>
            <dt className="hint">{label}</dt>
            <dd>{grouped(value)}</dd>
          </div>
        ))}
      </dl>
      {profile.notes.map((note) => (
        <Notice key={note} tone="note">
          {note}
        </Notice>
      ))}
      {profile.histogram.length > 1 && (
        <Histogram bins={profile.histogram.map((bin) => ({ ...bin, label: grouped(bin.label) }))} />
      )}
      {profile.top.length > 0 && <h3 className="heading">Most frequent</h3>}
      <ul aria-label="Most frequent">
        {profile.top.map(({ label, count, share, length }, index) => (
          <li key={index} className="tally row">
            <span className="cell-bar" style={{ width: `${length / 10}%` }} />
            <span className="grow clip">{grouped(label)}</span>
            <span>{count}</span>
            <span className="hint">{share}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}

function Histogram({ bins }: { bins: Tally[] }) {
  const [index, setIndex] = useState(() => bins.findIndex(({ length }) => length === 1000));
  const words = ({ label, count, share }: Tally) => `${label}: ${count} (${share})`;
  const shown = bins[index];
  return (
    <div className="stack tight">
      <div className="row">
        <h3 className="heading grow">Histogram</h3>
        <span>{shown && words(shown)}</span>
      </div>
      <div
        className="histogram"
        role="slider"
        tabIndex={0}
        aria-label="Histogram"
        aria-valuemin={0}
        aria-valuemax={bins.length - 1}
        aria-valuenow={index}
        aria-valuetext={shown && words(shown)}
        onKeyDown={({ key }) => {
          const next = index + Number(key === "ArrowRight") - Number(key === "ArrowLeft");
          if (bins[next]) setIndex(next);
        }}
      >
        {bins.map(({ label, length }, own) => (
          <span key={label} data-current={own === index} onPointerEnter={() => setIndex(own)}>
            {length > 0 && <span style={{ height: `${length / 10}%` }} />}
          </span>
        ))}
      </div>
      <div className="row hint">
        <span className="grow">{bins[0]?.label}</span>
        {bins.at(-1)?.label}
      </div>
    </div>
  );
}
