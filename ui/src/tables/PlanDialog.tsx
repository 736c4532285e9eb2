import { Channel } from "@tauri-apps/api/core";
import { useState } from "react";
import { commands, type PlanChoices, type TablePlan } from "../bindings";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Checkbox, Select } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { showDialog } from "../dialogs/host";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { reloadFiles } from "../state/session";
import { useTask } from "../state/useTask";
import { useProject } from "../state/view";
import { TableChange } from "./TableChange";

const NO_CHOICES: PlanChoices = { ignore_ttl: false, declined: [] };

interface Planning {
  /** Null until the user chooses something, which lets a stored plan be shown. */
  choices: PlanChoices | null;
  replan: (change?: Partial<PlanChoices>) => void;
}

export function showTablePlan() {
  return showDialog((close) => <PlanDialog close={close} />);
}

function PlanDialog({ close }: { close: () => void }) {
  const [{ round, choices }, setAsked] = useState({ round: 0, choices: null as PlanChoices | null });
  const replan = (change = {}) =>
    setAsked({ round: round + 1, choices: { ...(choices ?? NO_CHOICES), ...change } });
  return (
    <Dialog title="Plan table changes" width={760} onClose={close}>
      <Planner key={round} choices={choices} replan={replan} />
    </Dialog>
  );
}

function Planner({ choices, replan }: Planning) {
  const { value, failure } = useTask((runId) => commands.planTables(runId, choices));
  if (value) return <Review plan={value} choices={choices} replan={replan} />;
  if (!failure) return <p className="muted">Comparing tables/ with the database…</p>;
  return (
    <div className="stack">
      <Refusal failure={failure} />
      <Actions>
        <Button onClick={() => replan()}>Plan again</Button>
      </Actions>
    </div>
  );
}

function Review({ plan, choices, replan }: Planning & { plan: TablePlan }) {
  const { ignore_ttl, declined } = choices ?? NO_CHOICES;
  const { allows_writes } = useProject().connection;
  const [done, setDone] = useState(plan.done);
  const [consents, setConsents] = useState(false);
  const [repairs, setRepairs] = useState(true);
  const { failure, busy, attempt } = useAttempt(() => replan({ declined: [] }));

  const apply = async () => {
    try {
      toast((await commands.applyPlan(plan.id, consents, new Channel(setDone))).notice);
      if (repairs && plan.repairs.length > 0) await commands.repairProject(plan.repairs.map(({ id }) => id));
    } finally {
      report(reloadFiles());
    }
  };
  const canApply = allows_writes && plan.obstacles.length === 0 && (consents || !plan.is_destructive);
  return (
    <div className="stack">
      <div className="row">
        <p className="grow muted">
          <Message text={plan.basis} />
        </p>
        <Checkbox label="Ignore TTLs" checked={ignore_ttl} onChange={(on) => replan({ ignore_ttl: on })} />
      </div>
      <section className="stack plan-tables" aria-label="Plan" tabIndex={0} hidden={isQuiet(plan)}>
        {plan.obstacles.map((text) => (
          <Notice key={text} tone="error">
            <Message text={text} />
          </Notice>
        ))}
        {plan.notes.map((text) => (
          <Notice key={text} tone="note">
            <Message text={text} />
          </Notice>
        ))}
        {plan.tables.map((table) => (
          <TableChange
            key={table.name}
            table={table}
            done={done}
            isRunning={busy}
            decline={(old) => replan({ declined: [...declined, old] })}
          />
        ))}
      </section>
      {declined.length > 0 && (
        <p className="hint">
          <Message text={`Not renaming \`${declined.join("`, `")}\`. `} />
          <Button look="link" onClick={() => replan({ declined: [] })}>
            Propose renames again
          </Button>
        </p>
      )}
      {plan.repairs.length > 0 && (
        <Checkbox
          label="Write the new names into saved queries and relationships"
          checked={repairs}
          onChange={setRepairs}
        />
      )}
      {plan.is_destructive && (
        <div className="row">
          <Checkbox label="Allow the destructive steps" checked={consents} onChange={setConsents} />
          <span className="step-risk grow clip">{risks(plan).join("; ")}</span>
        </div>
      )}
      {plan.is_due && !allows_writes && (
        <p className="hint">This connection only reads. To apply the plan, allow writes in its settings.</p>
      )}
      <Refusal failure={failure} />
      <Actions>
        {plan.external.length > 0 && <Adoption names={plan.external} onAdopted={replan} />}
        <Button disabled={busy} onClick={() => replan()}>
          Plan again
        </Button>
        {plan.is_due && (
          <Button look="primary" disabled={busy || !canApply} onClick={() => attempt(apply)}>
            {busy
              ? `Step ${Math.min(done + 1, plan.step_count)} of ${plan.step_count}…`
              : done > 0
                ? "Continue"
                : "Apply"}
          </Button>
        )}
      </Actions>
    </div>
  );
}

/** The destructive steps may be scrolled out of sight when they are agreed to. */
function risks({ tables, done }: TablePlan): string[] {
  return tables.flatMap(({ name, steps }) =>
    steps
      .filter(({ number, destructive }) => destructive !== null && number > done)
      .map(({ number }) => `step ${number}, on ${name}`),
  );
}

function isQuiet({ obstacles, notes, tables }: TablePlan): boolean {
  return obstacles.length + notes.length + tables.length === 0;
}

function Adoption({ names, onAdopted }: { names: string[]; onAdopted: () => void }) {
  const [chosen, setChosen] = useState(names[0] ?? null);
  const choices = [
    ...names.map((name) => ({ value: name, label: name })),
    { value: null, label: "Every external table" },
  ];
  const adopt = async () => {
    toast(await commands.adoptTables(chosen === null ? names : [chosen]));
    onAdopted();
  };
  return (
    <span className="row apart adoption">
      <Select<string | null> label="Table to adopt" value={chosen} choices={choices} onChange={setChosen} />
      <Button title="Writes its CREATE statement to tables/" onClick={() => report(adopt())}>
        Adopt
      </Button>
    </span>
  );
}
