import { ChevronDown } from "lucide-react";
import type { ComponentProps } from "react";

interface OpenerProps extends ComponentProps<"button"> {
  label: string;
  shown: string;
  placeholder: string;
}

/** Looks like a box with a value in it, and opens what changes the value. */
export function Opener({ label, shown, placeholder, ...props }: OpenerProps) {
  return (
    <button type="button" className="input row" aria-label={label} title={shown} {...props}>
      <span className={shown ? "grow clip" : "grow clip muted"}>{shown || placeholder || "Choose…"}</span>
      <ChevronDown className="muted" />
    </button>
  );
}
