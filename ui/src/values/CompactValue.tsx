import { Popover } from "../controls/Popover";
import { Opener } from "./Opener";
import { ValueInput, type ValueInputProps } from "./ValueInput";

/** More values than this are shown as their number. */
const MAX_LISTED = 5;

/** A value in the room of one box. What needs more opens in a popover. */
export function CompactValue(props: ValueInputProps) {
  const { label, input, values } = props;
  if (input.arity === "one" && input.kind !== "interval") return <ValueInput {...props} />;
  const shown =
    values.length > MAX_LISTED
      ? `${values.length.toLocaleString("en")} values`
      : values.join(input.arity === "two" ? " to " : ", ");
  const trigger = <Opener label={label} shown={shown} placeholder={input.placeholder} />;
  return (
    <Popover label={label} trigger={trigger} side="bottom" align="end">
      {() => <ValueInput {...props} autoFocus />}
    </Popover>
  );
}
