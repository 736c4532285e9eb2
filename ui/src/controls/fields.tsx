import { ChevronDown } from "lucide-react";
import { type ComponentProps, type ReactNode, useState } from "react";
import { Button } from "./Button";
import { classes } from "./classes";

export function Field({ label, children }: { label: string; children: ReactNode }) {
  return (
    <label className="field">
      <span className="hint">{label}</span>
      {children}
    </label>
  );
}

interface InputProps extends Omit<ComponentProps<"input">, "value" | "onChange"> {
  value: string;
  onChange: (value: string) => void;
}

export function Input({ onChange, className, ...props }: InputProps) {
  return (
    <input
      className={classes("input", className)}
      spellCheck={false}
      autoComplete="off"
      onChange={(event) => onChange(event.target.value)}
      {...props}
    />
  );
}

interface TextAreaProps extends Omit<ComponentProps<"textarea">, "value" | "onChange"> {
  value: string;
  onChange: (value: string) => void;
}

export function TextArea({ onChange, ...props }: TextAreaProps) {
  return <textarea className="input" onChange={(event) => onChange(event.target.value)} {...props} />;
}

/** Reports its text only when it is applied, so that typing a value is one step to undo. */
export function SettledInput({ value, onChange, ...props }: InputProps) {
  const [text, setText] = useState(value);
  return (
    <Form onSubmit={() => onChange(text)}>
      <span className="row">
        <Input {...props} value={text} onChange={setText} />
        {text !== value && <Button type="submit">Apply</Button>}
      </span>
    </Form>
  );
}

interface NamesInputProps {
  names: string[];
  placeholder: string;
  onChange: (names: string[]) => void;
}

/** Names between commas. It keeps its own text, so that a comma can be typed. */
export function NamesInput({ names, placeholder, onChange }: NamesInputProps) {
  const [text, setText] = useState(names.join(", "));
  const change = (typed: string) => {
    setText(typed);
    onChange(typed.split(",").flatMap((name) => name.trim() || []));
  };
  return <Input placeholder={placeholder} value={text} onChange={change} />;
}

export interface Choice<T> {
  value: T;
  label: string;
}

interface SelectProps<T> {
  label: string;
  value: T;
  choices: readonly Choice<T>[];
  onChange: (value: T) => void;
}

export function Select<T>({ label, value, choices, onChange }: SelectProps<T>) {
  return (
    <span className="select">
      <select
        className="input"
        aria-label={label}
        value={choices.findIndex((choice) => choice.value === value)}
        onChange={(event) => {
          const choice = choices[event.target.selectedIndex];
          if (choice) onChange(choice.value);
        }}
      >
        {choices.map((choice, index) => (
          <option key={index} value={index}>
            {choice.label}
          </option>
        ))}
      </select>
      <ChevronDown />
    </span>
  );
}

interface CheckboxProps {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Checkbox({ label, checked, onChange }: CheckboxProps) {
  return (
    <label className="row">
      <input className="tick" type="checkbox" checked={checked} onChange={() => onChange(!checked)} />
      <span className="clip">{label}</span>
    </label>
  );
}

export function Form({ onSubmit, children }: { onSubmit: () => unknown; children: ReactNode }) {
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}

/** The buttons that end a form. */
export function Actions({ children }: { children: ReactNode }) {
  return <div className="row actions">{children}</div>;
}
