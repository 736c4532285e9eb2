import { useState } from "react";
import type { ParameterSpec, ParameterView } from "../bindings";
import { Checkbox, Field, Input, Select } from "../controls/fields";
import { EditForm } from "../shelves/EditForm";
import { Problems } from "../shelves/Problems";
import { useProject } from "../state/view";
import { CompactValue } from "../values/CompactValue";

export function ParameterEditor({ parameter, close }: { parameter: ParameterView; close: () => void }) {
  const { input, problems, path } = parameter;
  const queries = useProject().queries.map(({ name }) => ({ value: name, label: name }));
  const [spec, setSpec] = useState(parameter.spec);
  const change = (part: Partial<ParameterSpec>) => setSpec({ ...spec, ...part });
  const text = (key: "name" | "declared_type" | "description", label: string, placeholder = "") => (
    <Field label={label}>
      <Input value={spec[key]} placeholder={placeholder} onChange={(value) => change({ [key]: value })} />
    </Field>
  );
  const bound = (key: "min" | "max", label: string) => (
    <Field label={label}>
      <CompactValue
        label={label}
        input={{ ...parameter.bounds, placeholder: "" }}
        values={[spec[key]]}
        onChange={([value = ""]) => change({ [key]: value })}
      />
    </Field>
  );
  const settled = { ...spec, default: spec.default.some(Boolean) ? spec.default : [] };
  return (
    <EditForm
      edit={{ type: "set_parameter", name: parameter.spec.name, parameter: settled }}
      existing={{ path }}
      close={close}
    >
      <Problems problems={problems} onFixed={close} />
      <div className="row">
        {text("name", "Name")}
        {text("declared_type", "Type", parameter.data_type)}
      </div>
      <Field label="Default">
        <CompactValue
          label="Default"
          input={input}
          values={spec.default}
          onChange={(values) => change({ default: values })}
        />
      </Field>
      <Checkbox
        label="Optional: when empty, its filter is dropped"
        checked={spec.optional}
        onChange={(optional) => change({ optional })}
      />
      {["number", "date", "date_time"].includes(parameter.bounds.kind) && (
        <div className="row">
          {bound("min", "At least")}
          {bound("max", "At most")}
        </div>
      )}
      <div className="row">
        <Field label="Allowed values">
          <CompactValue
            label="Allowed values"
            input={{ ...parameter.bounds, arity: "many", placeholder: "Any" }}
            values={spec.one_of}
            onChange={(one_of) => change({ one_of })}
          />
        </Field>
        <Field label="Options from a query">
          <Select
            label="Options from a query"
            value={spec.options_from}
            choices={[{ value: "", label: "None" }, ...queries]}
            onChange={(options_from) => change({ options_from })}
          />
        </Field>
      </div>
      {text("description", "Description")}
    </EditForm>
  );
}
