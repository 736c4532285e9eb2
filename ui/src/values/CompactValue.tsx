import { ChevronDown } from "lucide-react";
import { Popover } from "../controls/Popover";
import { ValueInput, type ValueInputProps } from "./ValueInput";

/** A value in the room of one box. What needs more opens in a popover. */
export function CompactValue(props: ValueInputProps) {
  const { label, input, values } = props;
  if (input.arity === "one" && input.kind !== "interval") return <ValueInput {...props} />;
  const shown = values.slice(0, 20).join(input.arity === "two" ? " to " : ", ");
  const trigger = (
    <button type="button" className="input row" aria-label={label} title={shown}>
      <span className={shown ? "grow clip" : "grow clip muted"}>
        {shown || input.placeholder || "Choose…"}
      </span>
      <ChevronDown className="muted" />
    </button>
  );
  return (
    <Popover label={label} trigger={trigger} side="bottom" align="end">
      {() => <ValueInput {...props} autoFocus />}
    </Popover>
  );
}
