import { type KeyboardEvent, useMemo, useState } from "react";
import { commands, type PastedList } from "../bindings";
import { Button } from "../controls/Button";
import { Checkbox, Input } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { search } from "../controls/search";
import { report } from "../state/failure";
import { labelOf, useOptions } from "./options";
import type { ValueInputProps } from "./ValueInput";

/** A pasted list may hold thousands of values; searching reaches the rest. */
const MAX_SHOWN = 100;

const counted = (count: number) => count.toLocaleString("en");

/** Several values: ticked from those known, typed, or pasted from a spreadsheet's column. */
export function ListInput({ label, input, values, onChange, suggest, autoFocus }: ValueInputProps) {
  const [text, setText] = useState("");
  const [pasted, setPasted] = useState<PastedList | null>(null);
  const { value: options = [], failure, pending } = useOptions(input, text, suggest);
  const chosen = useMemo(() => new Set(values), [values]);
  const hints = new Map(options.map(({ value, hint }) => [value, hint]));
  const own = search(values, text, String).filter((value) => !hints.has(value));
  // A long list of the user's own must not push the options out of reach.
  const shown = [...own.slice(0, MAX_SHOWN), ...[...hints.keys()].slice(0, MAX_SHOWN)];
  const hidden = own.length + hints.size - shown.length;
  const isClosed = input.kind === "choice";
  const hasOptions = isClosed || input.options_from !== null;

  const add = (added: string[]) => {
    onChange([...new Set([...values, ...added])]);
    setText("");
  };
  const addList = async (list: string) => {
    const read = await commands.readList(list, input);
    setPasted(read);
    if (read.problems.length === 0) add(read.values);
  };
  const addTyped = () => {
    const found = hasOptions && !pending && (hints.has(text) ? text : options[0]?.value);
    if (found) add([found]);
    else if (input.kind === "text") add([text]);
    else report(addList(text));
  };
  return (
    <div className="stack tight" onKeyDown={stepFocus}>
      <Input
        aria-label={label}
        placeholder={hasOptions ? "Search, or paste a list" : "Type a value and press Enter, or paste a list"}
        value={text}
        autoFocus={autoFocus}
        onChange={(typed) => {
          setText(typed);
          setPasted(null);
        }}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || text === "") return;
          event.preventDefault();
          if (!(hasOptions && pending)) addTyped();
        }}
        onBlur={({ relatedTarget }) => {
          // Going straight to the form's button means the typed value too.
          if (!hasOptions && text !== "" && relatedTarget?.matches("[type=submit]")) add([text]);
        }}
        onPaste={(event) => {
          const list = event.clipboardData.getData("text/plain");
          if (!(input.kind === "text" ? /[\t\r\n]/ : /[\t\r\n,]/).test(list)) return;
          event.preventDefault();
          report(addList(list));
        }}
      />
      {pasted && pasted.problems.length > 0 && (
        <Notice tone="error">
          <Message text={pasted.problems.join("\n")} />
          {pasted.values.length > 0 && (
            <p>
              <Button
                look="link"
                onClick={() => {
                  add(pasted.values);
                  setPasted(null);
                }}
              >
                {`Add the other ${counted(pasted.values.length)}`}
              </Button>
            </p>
          )}
        </Notice>
      )}
      {pasted?.problems.length === 0 && pasted.note && (
        <p className="hint" role="status">
          <Message text={pasted.note} />
        </p>
      )}
      <Refusal failure={input.options_from === null ? null : failure} />
      <ul className={suggest || input.options_from ? "value-list sampled" : "value-list"}>
        {shown.map((value) => (
          <li key={value} className="row">
            <Checkbox
              label={labelOf(value, hasOptions ? hints.get(value) : "")}
              checked={chosen.has(value)}
              onChange={(checked) =>
                onChange(checked ? [...values, value] : values.filter((other) => other !== value))
              }
            />
            {!hasOptions && <span className="hint">{hints.get(value)}</span>}
          </li>
        ))}
        {hidden > 0 && <li className="hint">Type to search {counted(hidden)} more</li>}
      </ul>
      <div className="row list-tools">
        <span className="hint grow">{counted(values.length)} chosen</span>
        {isClosed && (
          <Button look="quiet" onClick={() => add([...hints.keys()])}>
            Tick all
          </Button>
        )}
        <Button
          look="quiet"
          aria-label={`Clear ${label}`}
          disabled={values.length === 0}
          onClick={() => {
            onChange([]);
            setPasted(null);
          }}
        >
          Clear
        </Button>
      </div>
    </div>
  );
}

/** Up and Down move between the search box and the ticks. */
function stepFocus(event: KeyboardEvent<HTMLElement>) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const boxes = [...event.currentTarget.querySelectorAll("input")];
  boxes[boxes.findIndex((box) => box === event.target) + step]?.focus();
}
