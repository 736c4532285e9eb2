import { memo, useState } from "react";
import {
  commands,
  type FieldOptions,
  type OutputChip,
  type OutputChoice,
  type OutputSpec,
} from "../bindings";
import { Field, Input, Select } from "../controls/fields";
import { PickList } from "../controls/PickList";
import { ExpressionEditor } from "../editor/ExpressionEditor";
import { send } from "../state/editing";
import { report } from "../state/failure";
import { activeDocument } from "../state/tabs";
import { AddChip, Chip } from "./Chip";
import { EditForm, type Existing, existingAt, QuickActions } from "./EditForm";
import { FieldPicker, useFieldOptions } from "./FieldPicker";

type Kind = "column" | "measure";

const CHOICES = { column: "groupings", measure: "measures" } as const;

export const Outputs = memo(function Outputs({ chips, kind }: { chips: OutputChip[]; kind: Kind }) {
  return (
    <>
      {chips.map((chip, index) => (
        <Output key={chip.path} chip={chip} kind={kind} {...existingAt(chips, index)} />
      ))}
      <AddChip label={`Add a ${kind}`}>{(close) => <NewOutput kind={kind} close={close} />}</AddChip>
    </>
  );
});

const Output = memo(function Output({
  chip,
  kind,
  ...existing
}: Existing & { chip: OutputChip; kind: Kind }) {
  return (
    <Chip chip={chip} tone={kind}>
      {(close) => (
        <>
          <OutputForm chip={chip} kind={kind} existing={existing} close={close} />
          {chip.actions.length > 0 && <hr className="divider" />}
          <QuickActions actions={chip.actions} close={close} />
        </>
      )}
    </Chip>
  );
});

function NewOutput({ kind, close }: { kind: Kind; close: () => void }) {
  const [step, setStep] = useState<"field" | "custom" | FieldOptions>("field");
  const withoutField = useFieldOptions("").value?.[CHOICES[kind]];
  const add = (output: OutputSpec) => {
    send({ type: "add_output", output });
    close();
  };
  const pickOf = ({ label, spec }: OutputChoice) => ({ label, onPick: () => add(spec) });
  const pickField = async (expr: string) => {
    const options = await commands.fieldOptions(activeDocument(), expr);
    const choices = options[CHOICES[kind]];
    if (choices.length === 1 && choices[0]) add(choices[0].spec);
    else setStep(options);
  };

  if (step === "custom") return <OutputForm kind={kind} close={close} />;
  if (step !== "field") {
    return (
      <PickList
        label={`How to ${kind === "measure" ? "measure" : "show"} ${step.label}`}
        picks={step[CHOICES[kind]].map(pickOf)}
      />
    );
  }
  return (
    <FieldPicker
      roles={["column"]}
      advice={`Pick the column first, then ${kind === "measure" ? "a sum, an average or a count" : "how to show it"}.`}
      first={[
        ...(withoutField ?? []).map(pickOf),
        { label: "Custom expression", onPick: () => setStep("custom") },
      ]}
      onPick={(field) => report(pickField(field.expr))}
    />
  );
}

interface OutputFormProps {
  chip?: OutputChip;
  kind: Kind;
  existing?: Existing;
  close: () => void;
}

function OutputForm({ chip, kind, existing, close }: OutputFormProps) {
  const [output, setOutput] = useState<OutputSpec>(chip?.spec ?? { expr: "", name: null, bucket: null });
  return (
    <EditForm
      edit={chip ? { type: "set_output", path: chip.path, output } : { type: "add_output", output }}
      existing={existing}
      close={close}
    >
      <Field label="Name">
        <Input
          value={output.name ?? ""}
          placeholder={chip?.name ?? "Optional"}
          onChange={(name) => setOutput({ ...output, name: name || null })}
        />
      </Field>
      {chip?.field && <Alternatives field={chip.field} kind={kind} output={output} onChange={setOutput} />}
      <ExpressionEditor
        value={output.expr}
        onChange={(expr) => setOutput((now) => ({ ...now, expr }))}
        autoFocus={!chip}
      />
    </EditForm>
  );
}

interface AlternativesProps {
  field: string;
  kind: Kind;
  output: OutputSpec;
  onChange: (output: OutputSpec) => void;
}

function Alternatives({ field, kind, output, onChange }: AlternativesProps) {
  const known = useFieldOptions(field).value?.[CHOICES[kind]] ?? [];
  if (known.length < 2) return null;
  const label = kind === "measure" ? "Measure" : "Show as";
  const current = known.find(({ spec }) => spec.expr === output.expr && spec.bucket === output.bucket)?.spec;
  const choices = known.map(({ label, spec }) => ({ label, value: spec }));
  if (!current) choices.unshift({ label: output.bucket ?? "Custom", value: output });
  return (
    <Field label={label}>
      <Select
        label={label}
        value={current ?? output}
        choices={choices}
        onChange={(spec) => onChange({ ...spec, name: output.name })}
      />
    </Field>
  );
}
