import { useState } from "react";
import type { Card, CardArgument, Edit, OperandSpec } from "../bindings";
import { Button } from "../controls/Button";
import { Checkbox, Field, Select, SettledInput } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { handFocusTo } from "../controls/reach";
import { QuickActions } from "../shelves/EditForm";
import { Problems } from "../shelves/Problems";
import { applyEdit } from "../state/editing";
import { report } from "../state/failure";
import { openQuery } from "../state/files";
import { useAttempt } from "../state/hooks";
import { useView } from "../state/view";
import { CompactValue } from "../values/CompactValue";

export function CardEditor({ card, close }: { card: Card; close: () => void }) {
  const { id, call, sample, is_final, saved_query } = card;
  const { failure, attempt } = useAttempt();
  const make = (edit: Edit) => attempt(() => applyEdit(edit));
  const rename = async (alias: string) => {
    await applyEdit({ type: "rename_card", card: id, alias });
    handFocusTo(`.react-flow__node[data-id="${CSS.escape(alias.trim())}"] .card-menu`);
  };
  const remove = { label: "Remove from the canvas", edit: { type: "remove_card", card: id } satisfies Edit };
  return (
    <div className="stack">
      <div>
        <strong>{card.title}</strong>
        <p className="hint card-description">{card.description}</p>
      </div>
      <Problems problems={card.problems} onFixed={close} />
      {card.kind !== "branch" && card.kind !== "array" && (
        <Field label="Alias">
          <SettledInput value={id} onChange={(alias) => attempt(() => rename(alias))} />
        </Field>
      )}
      {call !== null && (
        <Field label="Call">
          <SettledInput
            className="mono"
            value={call}
            onChange={(call) => make({ type: "set_call", card: id, call })}
          />
        </Field>
      )}
      {sample !== null && (
        <Field label="Read only a sample">
          <SettledInput
            value={sample}
            placeholder="0.1 or 10000"
            onChange={(sample) => make({ type: "set_sample", card: id, sample })}
          />
        </Field>
      )}
      {is_final !== null && (
        <Checkbox
          label="Only each row's latest version (FINAL)"
          checked={is_final}
          onChange={(is_final) => make({ type: "set_final", card: id, is_final })}
        />
      )}
      {card.arguments.map((argument) => (
        <Argument
          key={argument.name}
          argument={argument}
          onChange={(value) => make({ type: "set_argument", card: id, name: argument.name, value })}
        />
      ))}
      <Refusal failure={failure} />
      <hr className="divider" />
      {saved_query && <Button onClick={() => report(openQuery(saved_query))}>Open in a tab</Button>}
      <QuickActions actions={[...card.actions, remove]} close={close} />
    </div>
  );
}

/** A saved query's parameter: a value, or one of this query's parameters passed on. */
function Argument({
  argument,
  onChange,
}: {
  argument: CardArgument;
  onChange: (value: OperandSpec) => void;
}) {
  const { name, input, param } = argument;
  const [values, setValues] = useState(argument.values);
  const declared = useView()
    .parameters.filter(({ is_input }) => is_input)
    .map(({ spec }) => spec.name);
  const sources = [...new Set([name, ...declared])].map((value) => ({ value, label: `Parameter ${value}` }));
  return (
    <div className="field">
      <span className="hint">{name}</span>
      <div className="row">
        <Select<string | null>
          label={`Source of ${name}`}
          value={param}
          choices={[{ value: null, label: "Value" }, ...sources]}
          onChange={(chosen) =>
            onChange(chosen === null ? { type: "values", values: [] } : { type: "param", name: chosen })
          }
        />
        {param === null && (
          <CompactValue
            label={name}
            input={{ ...input, placeholder: argument.default }}
            values={values}
            onChange={setValues}
          />
        )}
        {param === null && values.join() !== argument.values.join() && (
          <Button onClick={() => onChange({ type: "values", values: values.filter(Boolean) })}>Set</Button>
        )}
      </div>
    </div>
  );
}
