import { useState } from "react";
import { Checkbox, Input } from "../controls/fields";
import { search } from "../controls/search";
import { useReply } from "../state/hooks";
import { SUGGEST_DELAY_MS } from "./Suggestions";
import type { ValueInputProps } from "./ValueInput";

/** A pasted list may hold thousands of values. */
const MAX_SHOWN = 100;

/** Several values: ticked from those known, typed, or pasted from a spreadsheet's column. */
export function ListInput({ label, input, values, onChange, suggest, autoFocus }: ValueInputProps) {
  const [text, setText] = useState("");
  const common =
    useReply(text, async () => (await suggest?.(text)) ?? [], text ? SUGGEST_DELAY_MS : 0).value ?? [];
  const isClosed = input.kind === "choice";
  const known = new Set([...input.choices, ...common.map(({ value }) => value)]);
  const chosen = new Set(values);
  const listed = search([...values.filter((value) => !known.has(value)), ...known], text, String);

  const add = (added: string[]) => {
    onChange([...new Set([...values, ...added.filter((value) => value !== "")])]);
    setText("");
  };
  return (
    <div className="stack tight">
      <Input
        aria-label={label}
        placeholder={isClosed ? "Search" : "Type a value and press Enter, or paste a list"}
        value={text}
        autoFocus={autoFocus}
        onChange={setText}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || text === "") return;
          event.preventDefault();
          add(isClosed ? listed.slice(0, 1) : [text]);
        }}
        onBlur={({ relatedTarget }) => {
          // Going straight to the form's button means the typed value too.
          if (!isClosed && text !== "" && relatedTarget?.matches("[type=submit]")) add([text]);
        }}
        onPaste={(event) => {
          const pasted = event.clipboardData.getData("text/plain").split(/[\t\r\n]+/);
          if (pasted.length < 2) return;
          event.preventDefault();
          add(pasted);
        }}
      />
      <ul className={suggest ? "value-list sampled" : "value-list"}>
        {listed.slice(0, MAX_SHOWN).map((value) => (
          <li key={value} className="row">
            <Checkbox
              label={value || "(empty)"}
              checked={chosen.has(value)}
              onChange={(checked) =>
                onChange(checked ? [...values, value] : values.filter((other) => other !== value))
              }
            />
            <span className="hint">{common.find((seen) => seen.value === value)?.count}</span>
          </li>
        ))}
        {listed.length > MAX_SHOWN && <li className="hint">and {listed.length - MAX_SHOWN} more</li>}
      </ul>
    </div>
  );
}
