import { History } from "lucide-react";
import { useState } from "react";
import { commands, type PastRun } from "../bindings";
import { Button } from "../controls/Button";
import { classes } from "../controls/classes";
import { Input } from "../controls/fields";
import { Empty, Refusal } from "../controls/Notice";
import { askChoice } from "../dialogs/ask";
import { report } from "../state/failure";
import { restoreTab } from "../state/files";
import { useReply } from "../state/hooks";

const WHEN = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** `revision` changes when there may be a new entry. */
export function HistoryPane({ revision }: { revision: string }) {
  const [search, setSearch] = useState("");
  const [cleared, setCleared] = useState(0);
  const { value: runs, failure } = useReply(`${revision} ${cleared} ${search}`, () =>
    commands.history(search),
  );
  const clear = async () => {
    const text = "Every past run of this project is forgotten. Saved queries and open tabs stay.";
    if ((await askChoice({ title: "Clear the history?", text, risky: "Clear" })) === null) return;
    await commands.clearHistory();
    setCleared(cleared + 1);
  };
  return (
    <>
      <div className="bar">
        <Input
          aria-label="Search the history"
          placeholder="Search by name, table, SQL or value"
          value={search}
          onChange={setSearch}
        />
        <Button look="quiet" onClick={() => report(clear())}>
          Clear…
        </Button>
      </div>
      <Refusal failure={failure} />
      {runs?.length === 0 ? (
        <Empty icon={History} title={search ? "No run matches" : "No runs yet"}>
          <p>
            {search ? "Try fewer words." : "Each run is listed here, to be opened again with its parameters."}
          </p>
        </Empty>
      ) : (
        <ul className="past-runs grow" aria-label="Past runs">
          {runs?.map((run) => (
            <Entry key={run.id} run={run} />
          ))}
        </ul>
      )}
    </>
  );
}

function Entry({ run: { id, name, at, connection, sql, values, outcome, failed } }: { run: PastRun }) {
  const title = name ?? "Untitled";
  return (
    <li>
      <button
        type="button"
        aria-label={`Restore ${title}${values && ` with ${values}`}`}
        title={sql}
        onClick={() => report(commands.restoreRun(id).then(restoreTab))}
      >
        <span className="row">
          <strong>{title}</strong>
          <span className="grow clip">{values}</span>
          <span className="hint">
            {WHEN.format(new Date(at))} · {connection}
          </span>
        </span>
        <span className="row">
          <span className="grow clip mono muted">{sql}</span>
          <span className={classes("hint clip", failed && "failed")}>{outcome}</span>
        </span>
      </button>
    </li>
  );
}
