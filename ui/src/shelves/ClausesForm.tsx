import { X } from "lucide-react";
import { useState } from "react";
import type { ClausesSpec, Grouping, Setting, Unmatched } from "../bindings";
import { AddLine, IconButton } from "../controls/Button";
import { Checkbox, type Choice, Field, Input, Select } from "../controls/fields";
import { useView } from "../state/view";
import { AddChip } from "./Chip";
import { EditForm } from "./EditForm";
import { FieldPicker } from "./FieldPicker";

export const CLAUSES_WIDTH = 440;

const GROUPINGS: Choice<Grouping>[] = [
  { value: "automatic", label: "By the columns that are not measures" },
  { value: "keys", label: "By chosen keys" },
  { value: "rollup", label: "With subtotals at each level (ROLLUP)" },
  { value: "cube", label: "With subtotals for every combination (CUBE)" },
  { value: "sets", label: "By several sets of keys (GROUPING SETS)" },
];
const UNMATCHED: Choice<Unmatched>[] = [
  { value: "null", label: "NULL" },
  { value: "default", label: "Zeros and empty strings" },
];

interface SectionProps {
  spec: ClausesSpec;
  change: (part: Partial<ClausesSpec>) => void;
}

export function ClausesForm({ onlyLimit = false, close }: { onlyLimit?: boolean; close: () => void }) {
  const [spec, setSpec] = useState(useView().clauses.spec);
  const section = { spec, change: (part: Partial<ClausesSpec>) => setSpec({ ...spec, ...part }) };
  return (
    <EditForm edit={{ type: "set_clauses", clauses: spec }} submitLabel="Apply" close={close}>
      {onlyLimit ? (
        <Limit {...section} />
      ) : (
        <>
          <Duplicates {...section} />
          <hr className="divider" />
          <Groups {...section} />
          <hr className="divider" />
          <Settings {...section} />
        </>
      )}
    </EditForm>
  );
}

function Limit({ spec, change }: SectionProps) {
  return (
    <>
      <div className="row">
        <Field label="Rows to keep">
          <Input value={spec.limit} placeholder="All" onChange={(limit) => change({ limit })} autoFocus />
        </Field>
        <Field label="Rows to skip">
          <Input value={spec.offset} placeholder="0" onChange={(offset) => change({ offset })} />
        </Field>
      </div>
      <p className="hint">A number, or the name of a parameter.</p>
      <Checkbox
        label="Also keep rows that tie with the last"
        checked={spec.with_ties}
        onChange={(with_ties) => change({ with_ties })}
      />
    </>
  );
}

function Duplicates({ spec, change }: SectionProps) {
  return (
    <>
      <Checkbox
        label="Remove duplicate rows (DISTINCT)"
        checked={spec.distinct}
        onChange={(distinct) => change({ distinct })}
      />
      <Keys
        label="Keep one row for each"
        keys={spec.distinct_on}
        onChange={(distinct_on) => change({ distinct_on })}
      />
      <Keys
        label="Keep a few rows for each"
        keys={spec.limit_by}
        onChange={(limit_by) =>
          change({ limit_by, limit_by_count: limit_by.length > 0 ? spec.limit_by_count || "3" : "" })
        }
      />
      {spec.limit_by.length > 0 && (
        <div className="row">
          <Field label="Rows to keep of each">
            <Input value={spec.limit_by_count} onChange={(limit_by_count) => change({ limit_by_count })} />
          </Field>
          <Field label="Rows to skip of each">
            <Input
              value={spec.limit_by_offset}
              placeholder="0"
              onChange={(limit_by_offset) => change({ limit_by_offset })}
            />
          </Field>
        </div>
      )}
    </>
  );
}

function hasSubtotals(grouping: Grouping): boolean {
  return grouping !== "automatic" && grouping !== "keys";
}

function Groups({ spec, change }: SectionProps) {
  const isSets = spec.grouping === "sets";
  const lists = spec.grouping_keys.length > 0 ? spec.grouping_keys : [[]];
  return (
    <>
      <Field label="Group rows">
        <Select
          label="Group rows"
          value={spec.grouping}
          choices={GROUPINGS}
          onChange={(grouping) =>
            change({
              grouping,
              grouping_keys: lists.slice(0, 1),
              subtotal_keys: hasSubtotals(grouping) ? spec.subtotal_keys : "null",
            })
          }
        />
      </Field>
      {spec.grouping !== "automatic" &&
        lists.map((keys, index) => (
          <div key={index} className="row">
            <Keys
              label={isSets ? `Set ${index + 1}` : "Keys"}
              keys={keys}
              whenEmpty={isSets ? undefined : "the columns that are not measures"}
              onChange={(next) => change({ grouping_keys: lists.with(index, next) })}
            />
            {lists.length > 1 && (
              <IconButton
                icon={X}
                label={`Remove set ${index + 1}`}
                onClick={() => change({ grouping_keys: lists.toSpliced(index, 1) })}
              />
            )}
          </div>
        ))}
      {isSets && <AddLine label="Add a set" onClick={() => change({ grouping_keys: [...lists, []] })} />}
      {hasSubtotals(spec.grouping) && (
        <Field label="In a subtotal, show the keys summed over as">
          <Select
            label="Keys of subtotals"
            value={spec.subtotal_keys}
            choices={UNMATCHED}
            onChange={(subtotal_keys) => change({ subtotal_keys })}
          />
        </Field>
      )}
      <Checkbox label="Add a row of totals" checked={spec.totals} onChange={(totals) => change({ totals })} />
    </>
  );
}

function Settings({ spec: { settings, unmatched }, change }: SectionProps) {
  const set = (index: number, setting: Setting) => change({ settings: settings.with(index, setting) });
  return (
    <>
      <Field label="Where a join finds no match, show">
        <Select
          label="Unmatched rows"
          value={unmatched}
          choices={UNMATCHED}
          onChange={(unmatched) => change({ unmatched })}
        />
      </Field>
      {settings.map((setting, index) => (
        <div key={index} className="row">
          <Input
            aria-label="Setting"
            placeholder="Setting"
            value={setting.name}
            onChange={(name) => set(index, { ...setting, name })}
          />
          <Input
            aria-label="Setting's value"
            placeholder="Value"
            value={setting.value}
            onChange={(value) => set(index, { ...setting, value })}
          />
          <IconButton
            icon={X}
            label="Remove the setting"
            onClick={() => change({ settings: settings.toSpliced(index, 1) })}
          />
        </div>
      ))}
      <AddLine
        label="Add a setting"
        onClick={() => change({ settings: [...settings, { name: "", value: "" }] })}
      />
    </>
  );
}

function Keys({
  label,
  keys,
  whenEmpty,
  onChange,
}: {
  label: string;
  keys: string[];
  whenEmpty?: string;
  onChange: (keys: string[]) => void;
}) {
  return (
    <div className="row wrap grow" role="group" aria-label={label}>
      <span>{label}</span>
      {keys.length === 0 && whenEmpty && <span className="muted">{whenEmpty}</span>}
      {keys.map((key, index) => (
        <button
          key={index}
          type="button"
          className="chip column"
          aria-label={`Remove ${key}`}
          onClick={() => onChange(keys.toSpliced(index, 1))}
        >
          <span className="clip">{key}</span>
          <X />
        </button>
      ))}
      <AddChip label={`${label}: add a key`}>
        {(close) => (
          <FieldPicker
            roles={["output", "column"]}
            onPick={({ expr }) => {
              onChange([...keys, expr]);
              close();
            }}
          />
        )}
      </AddChip>
    </div>
  );
}
