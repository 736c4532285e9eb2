import { useState } from "react";
import {
  commands,
  type Edit,
  type FieldOptions,
  type FilterSpec,
  type OperandSpec,
  type Operator,
} from "../bindings";
import { Button } from "../controls/Button";
import { Input, Select } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { TabStrip } from "../controls/TabStrip";
import { useReply } from "../state/hooks";
import { activeDocument } from "../state/tabs";
import { useView } from "../state/view";
import { Suggestions } from "../values/Suggestions";
import { ValueInput } from "../values/ValueInput";
import { EditForm, type Existing, QuickActions } from "./EditForm";
import { useFieldOptions } from "./FieldPicker";

interface ComparisonFormProps {
  expr: string;
  initial?: { op: string; operand: OperandSpec };
  offersQuickFilters?: boolean;
  editOf: (filter: FilterSpec) => Edit;
  existing?: Existing;
  close: () => void;
}

const SOURCES = { values: "Value", param: "Parameter", subquery: "Subquery" } as const;
type Source = (typeof SOURCES)[OperandSpec["type"]];

export function ComparisonForm(props: ComparisonFormProps) {
  const { value: options, failure } = useFieldOptions(props.expr);
  if (!options) return <Refusal failure={failure} />;
  const operator = options.operators.find(({ id }) => id === props.initial?.op) ?? options.operators[0];
  if (!operator) return <p className="muted">{options.label} cannot be compared. Use a custom expression.</p>;
  return <Comparison {...props} options={options} firstOperator={operator} />;
}

function Comparison(props: ComparisonFormProps & { options: FieldOptions; firstOperator: Operator }) {
  const { expr, initial, options, offersQuickFilters, editOf, existing, close } = props;
  const [operator, setOperator] = useState(props.firstOperator);
  const [source, setSource] = useState<Source>(SOURCES[initial?.operand.type ?? "values"]);
  const [values, setValues] = useState(initial?.operand.type === "values" ? initial.operand.values : []);
  const [name, setName] = useState(initial?.operand.type === "param" ? initial.operand.name : "");

  const { input } = operator;
  const sources: Source[] = operator.takes_subquery
    ? ["Value", "Parameter", "Subquery"]
    : ["Value", "Parameter"];
  const shown = input.arity !== "none" && sources.includes(source) ? source : "Value";
  const [first = "", second = ""] = values;
  const boxes = { none: [], one: [first], two: [first, second], many: values }[input.arity];
  const operands: Record<Source, OperandSpec> = {
    Value: { type: "values", values: boxes },
    Parameter: { type: "param", name },
    Subquery: { type: "subquery" },
  };
  const isTime = options.operators.some((other) => other.input.kind === "interval");
  // "Last 30 days" counts back from today, and finds nothing in data that ends earlier.
  const span = useReply(expr, async () => (isTime ? commands.timeSpan(activeDocument(), expr) : null));
  const spanNote = span.pending ? "Looking at the data…" : span.value?.sentence;
  const suggest = operator.suggests_values
    ? (text: string) => commands.commonValues(activeDocument(), expr, text)
    : undefined;

  return (
    <EditForm
      edit={editOf({ type: "compare", expr, op: operator.id, operand: operands[shown] })}
      existing={existing}
      close={close}
    >
      <FieldTitle options={options} />
      {isTime && spanNote && <p className="hint">{spanNote}</p>}
      {offersQuickFilters && input.arity !== "two" && (
        <QuickActions actions={options.quick_filters} close={close} />
      )}
      <Select
        label="Operator"
        value={operator}
        choices={options.operators.map((value) => ({ value, label: value.label }))}
        onChange={(next) => {
          if ((next.input.kind === "interval") !== (input.kind === "interval")) setValues([]);
          setOperator(next);
        }}
      />
      {input.arity !== "none" && (
        <TabStrip label="Compare with" tabs={sources} current={shown} onChange={setSource} />
      )}
      {shown === "Value" && (
        <ValueInput
          label="Value"
          input={input}
          values={values}
          onChange={setValues}
          suggest={suggest}
          near={span.value?.last_day}
          autoFocus
        />
      )}
      {shown === "Value" && suggest && input.arity === "one" && input.kind !== "choice" && (
        <Suggestions text={first} suggest={suggest} onPick={(value) => setValues([value])} />
      )}
      {shown === "Parameter" && <ParameterName name={name} onChange={setName} />}
      {shown === "Subquery" && <p className="muted">The subquery opens in a canvas of its own.</p>}
    </EditForm>
  );
}

export function FieldTitle({ options }: { options: FieldOptions }) {
  return (
    <div className="row field-title">
      <strong className="clip">{options.label}</strong>
      <span className="hint clip" title={options.full_type}>
        {options.full_type}
      </span>
    </div>
  );
}

function ParameterName({ name, onChange }: { name: string; onChange: (name: string) => void }) {
  const others = useView().parameters.filter(({ is_input, spec }) => is_input && spec.name !== name);
  return (
    <div className="stack tight">
      <Input aria-label="Parameter name" placeholder="Name" value={name} onChange={onChange} autoFocus />
      <div className="row wrap">
        {others.map(({ spec }) => (
          <Button key={spec.name} className="small" onClick={() => onChange(spec.name)}>
            {spec.name}
          </Button>
        ))}
      </div>
    </div>
  );
}
