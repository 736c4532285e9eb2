import type { Input as InputSpec } from "../bindings";
import { Input, Select } from "../controls/fields";
import { DateBox, DateRanges } from "./DateBox";
import { ListInput } from "./ListInput";
import { OptionBox } from "./OptionBox";
import type { Suggest } from "./options";

/** A longer list gets a search box. */
const MAX_PLAIN_CHOICES = 12;

export interface ValueInputProps {
  label: string;
  input: InputSpec;
  values: string[];
  onChange: (values: string[]) => void;
  /** Values seen in the data that contain the text. */
  suggest?: Suggest;
  /** The day on which an empty box's calendar opens. */
  near?: string;
  autoFocus?: boolean;
}

/** The boxes that fit a value's type and its operator. */
export function ValueInput(props: ValueInputProps) {
  const { label, input, values, onChange, near, autoFocus } = props;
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
          near={near}
          autoFocus={autoFocus}
          onChange={(value) => onChange([value])}
        />
      );
    case "two":
      return (
        <div className="stack tight">
          <div className="row">
            <Box
              label={`${label} from`}
              input={input}
              value={first}
              near={second || near}
              autoFocus={autoFocus}
              onChange={(value) => onChange([value, second])}
            />
            <span className="muted">and</span>
            <Box
              label={`${label} to`}
              input={input}
              value={second}
              near={first || near}
              onChange={(value) => onChange([first, value])}
            />
          </div>
          {isDate(input) && <DateRanges onPick={onChange} />}
        </div>
      );
  }
}

export interface BoxProps {
  label: string;
  input: InputSpec;
  value: string;
  near?: string;
  onChange: (value: string) => void;
  autoFocus?: boolean;
}

function isDate({ kind }: InputSpec): boolean {
  return kind === "date" || kind === "date_time";
}

function Box(props: BoxProps) {
  const { label, input, value, onChange, autoFocus } = props;
  const isLong = input.kind === "choice" && input.choices.length > MAX_PLAIN_CHOICES;
  if (isLong || input.options_from !== null) return <OptionBox {...props} />;
  if (isDate(input)) return <DateBox {...props} />;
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
