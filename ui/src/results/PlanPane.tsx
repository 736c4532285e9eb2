import { CircleAlert, LoaderCircle } from "lucide-react";
import { commands, type PlanRead } from "../bindings";
import { Empty, Message, Refusal } from "../controls/Notice";
import { questionOf, valuesOf } from "../state/running";
import { documentOf, type TabState } from "../state/tabs";
import { useTask } from "../state/useTask";
import { useView } from "../state/view";

export function PlanPane({ tab }: { tab: TabState }) {
  const { runnable, focus } = useView();
  if (runnable) return <Plan key={focus + questionOf(tab)} tab={tab} />;
  return (
    <Empty icon={CircleAlert} title="No plan yet">
      <p>Once the query can run, this shows how much the server would read, and which indexes help.</p>
    </Empty>
  );
}

function Plan({ tab }: { tab: TabState }) {
  const { value: plan, failure } = useTask((id) => commands.plan(id, documentOf(tab), valuesOf(tab)));
  if (!plan && !failure) {
    return (
      <div className="empty running">
        <LoaderCircle className="spin" />
        Asking the server…
      </div>
    );
  }
  return (
    <section className="result-text stack grow selectable" aria-label="The plan" tabIndex={0}>
      <Refusal failure={failure} />
      {plan && (
        <>
          <strong>{plan.summary}</strong>
          {plan.reads.map((read, index) => (
            <Read key={index} read={read} />
          ))}
          {plan.reads.length > 0 && (
            <p className="hint">
              A table is stored in parts, and read a granule of some thousand rows at a time.
            </p>
          )}
          <details>
            <summary>Steps, the last first</summary>
            <ul>
              {plan.steps.map(({ depth, label }, index) => (
                <li key={index} style={{ paddingLeft: 16 * (depth + 1) }}>
                  {label}
                </li>
              ))}
            </ul>
          </details>
          <details>
            <summary>EXPLAIN, as the server prints it</summary>
            <pre className="mono">{plan.text}</pre>
          </details>
        </>
      )}
    </section>
  );
}

function Read({ read: { table, amount, percent, verdict, indexes } }: { read: PlanRead }) {
  return (
    <div className="plan-read">
      <span className="meter" role="img" aria-label={`${percent}% is read`}>
        <span style={{ width: `${percent}%` }} />
      </span>
      <p>
        <strong>{table}</strong> <span className="muted">{amount}</span>
      </p>
      <p>
        <Message text={verdict} />
      </p>
      {indexes.map(({ label, value }) => (
        <p key={label} className="hint">
          {label} {value}
        </p>
      ))}
    </div>
  );
}
