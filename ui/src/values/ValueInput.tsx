import type { CommonValue, Input as InputSpec } from "../bindings";
import { Input, Select } from "../controls/fields";
import { ListInput } from "./ListInput";

export interface ValueInputProps {
  label: string;
  input: InputSpec;
  values: string[];
  onChange: (values: string[]) => void;
  /** Values seen in the data that contain the text. */
  suggest?: (text: string) => Promise<CommonValue[]>;
  autoFocus?: boolean;
}

/** The boxes that fit a value's type and its operator. */
export function ValueInput(props: ValueInputProps) {
  const { label, input, values, onChange, autoFocus } = props;
  const [first = "", second = ""] = values;
  switch (input.arity) {
    case "none":
      return null;
    case "many":
      return <ListInput {...props} />;
    case "one":
      return (
        <Box
          label={label}
          input={input}
          value={first}
          autoFocus={autoFocus}
          onChange={(value) => onChange([value])}
        />
      );
    case "two":
      return (
        <div className="row">
          <Box
            label={`${label} from`}
            input={input}
            value={first}
            autoFocus={autoFocus}
            onChange={(value) => onChange([value, second])}
          />
          <span className="muted">and</span>
          <Box
            label={`${label} to`}
            input={input}
            value={second}
            onChange={(value) => onChange([first, value])}
          />
        </div>
      );
  }
}

interface BoxProps {
  label: string;
  input: InputSpec;
  value: string;
  onChange: (value: string) => void;
  autoFocus?: boolean;
}

function Box({ label, input, value, onChange, autoFocus }: BoxProps) {
  if (input.kind === "choice") {
    const choices = input.choices.map((choice) => ({ value: choice, label: choice }));
    if (!input.choices.includes("")) choices.unshift({ value: "", label: input.placeholder || "Choose…" });
    return <Select label={label} value={value} choices={choices} onChange={onChange} />;
  }
  if (input.kind === "interval") {
    const [count = "", unit = input.choices.includes("day") ? "day" : (input.choices[0] ?? "")] =
      value.split(" ");
    const units = input.choices.map((choice) => ({ value: choice, label: `${choice}s` }));
    return (
      <div className="row">
        <Input
          aria-label={label}
          placeholder="30"
          value={count}
          autoFocus={autoFocus}
          onChange={(text) => onChange(`${text.trim()} ${unit}`)}
        />
        <Select
          label="Unit"
          value={unit}
          choices={units}
          onChange={(chosen) => onChange(`${count} ${chosen}`)}
        />
      </div>
    );
  }
  return (
    <Input
      aria-label={label}
      placeholder={input.placeholder}
      value={value}
      autoFocus={autoFocus}
      onChange={onChange}
    />
  );
}
