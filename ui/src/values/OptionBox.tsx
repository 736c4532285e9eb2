import { useState } from "react";
import { Refusal } from "../controls/Notice";
import { closing, type Pick, PickList } from "../controls/PickList";
import { Popover } from "../controls/Popover";
import { Opener } from "./Opener";
import { labelOf, useOptions } from "./options";
import type { BoxProps } from "./ValueInput";

/** One value out of many, found by typing. */
export function OptionBox(props: BoxProps) {
  const { label, input, value, autoFocus } = props;
  const trigger = (
    <Opener label={label} shown={value} placeholder={input.placeholder} autoFocus={autoFocus} />
  );
  return (
    <Popover label={`Options of ${label}`} trigger={trigger} width={280} side="bottom" align="end">
      {(close) => <Options {...props} close={close} />}
    </Popover>
  );
}

function Options({ input, value, onChange, close }: BoxProps & { close: () => void }) {
  const [text, setText] = useState("");
  const { value: options = [], failure, pending } = useOptions(input, text);
  // Enter must not take what an earlier search found.
  const picks: Pick[] = (pending ? [] : options).map((option) => ({
    label: labelOf(option.value, option.hint),
    onPick: () => onChange(option.value),
  }));
  const isOpen = input.kind !== "choice";
  if (isOpen && text && !pending && !options.some((option) => option.value === text)) {
    picks.push({ label: `Use “${text}”`, onPick: () => onChange(text) });
  }
  if (value && !text && !pending) picks.push({ label: "Clear", group: " ", onPick: () => onChange("") });
  return (
    <>
      <PickList label="Search" picks={closing(picks, close)} onSearch={setText} isLoading={pending} />
      <Refusal failure={failure} />
    </>
  );
}
