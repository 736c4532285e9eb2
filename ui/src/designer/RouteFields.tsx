import { X } from "lucide-react";
import type { ColumnPair, Diagram, LinkSpec } from "../bindings";
import { CARDINALITIES } from "../canvas/cardinalities";
import { AddLine, IconButton } from "../controls/Button";
import { Field, Select } from "../controls/fields";
import { useProject } from "../state/view";

export const NO_PAIR: ColumnPair = { from: "", to: "" };

interface LinkFieldsProps {
  diagram: Diagram;
  link: LinkSpec;
  onChange: (link: LinkSpec) => void;
}

export function LinkFields({ diagram: { cards }, link, onChange }: LinkFieldsProps) {
  const { keys } = link;
  const change = (part: Partial<LinkSpec>) => onChange({ ...link, ...part });
  const table = (end: keyof ColumnPair, label: string) => (
    <Field label={label}>
      <NameSelect
        label={`${label} table`}
        value={link[end]}
        names={cards.map((card) => card.id)}
        onChange={(name) => change({ [end]: name, keys: keys.map((pair) => ({ ...pair, [end]: "" })) })}
      />
    </Field>
  );
  const column = (end: keyof ColumnPair, label: string, pair: ColumnPair, index: number) => (
    <NameSelect
      label={`${label} column ${index + 1}`}
      value={pair[end]}
      names={cards.find((card) => card.id === link[end])?.columns.map(({ name }) => name) ?? []}
      onChange={(name) => change({ keys: keys.with(index, { ...pair, [end]: name }) })}
    />
  );
  return (
    <>
      <div className="row">
        {table("from", "From")}
        {table("to", "To")}
      </div>
      <div className="stack tight">
        <span className="hint">Keys</span>
        {keys.map((pair, index) => (
          <div key={index} className="row">
            {column("from", "From", pair, index)}={column("to", "To", pair, index)}
            {keys.length > 1 && (
              <IconButton
                icon={X}
                label={`Remove key pair ${index + 1}`}
                onClick={() => change({ keys: keys.toSpliced(index, 1) })}
              />
            )}
          </div>
        ))}
        <AddLine label="Add a key pair" onClick={() => change({ keys: [...keys, NO_PAIR] })} />
      </div>
      <Field label="Cardinality">
        <Select
          label="Cardinality"
          value={link.cardinality}
          choices={CARDINALITIES}
          onChange={(cardinality) => change({ cardinality })}
        />
      </Field>
    </>
  );
}

interface ChainFieldsProps {
  /** The chain's own name, which cannot be one of its steps. */
  own: string | undefined;
  steps: string[];
  onChange: (steps: string[]) => void;
}

export function ChainFields({ own, steps, onChange }: ChainFieldsProps) {
  const names = useProject()
    .relationships.map(({ name }) => name)
    .filter((name) => name !== own);
  return (
    <div className="stack tight">
      <span className="hint">Relationships to follow in turn</span>
      {steps.map((step, index) => (
        <div key={index} className="row">
          <NameSelect
            label={`Step ${index + 1}`}
            value={step}
            names={names}
            onChange={(name) => onChange(steps.with(index, name))}
          />
          {steps.length > 2 && (
            <IconButton
              icon={X}
              label={`Remove step ${index + 1}`}
              onClick={() => onChange(steps.toSpliced(index, 1))}
            />
          )}
        </div>
      ))}
      <AddLine label="Add a step" onClick={() => onChange([...steps, ""])} />
    </div>
  );
}

interface NameSelectProps {
  label: string;
  value: string;
  names: string[];
  onChange: (name: string) => void;
}

/** It also shows a name that no longer exists, so that a broken relationship can be read. */
function NameSelect({ names, ...props }: NameSelectProps) {
  const all = names.includes(props.value) ? names : [props.value, ...names];
  return <Select {...props} choices={all.map((value) => ({ value, label: value || "Choose…" }))} />;
}
