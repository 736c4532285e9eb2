import { type LucideIcon, Plus } from "lucide-react";
import type { ComponentProps } from "react";
import { classes } from "./classes";

interface ButtonProps extends ComponentProps<"button"> {
  look?: "plain" | "primary" | "quiet" | "link" | "danger";
}

export function Button({ look = "plain", className, ...props }: ButtonProps) {
  return <button type="button" className={classes("button", look, className)} {...props} />;
}

interface IconButtonProps extends ComponentProps<"button"> {
  icon: LucideIcon;
  label: string;
}

export function IconButton({ icon: Icon, label, className, ...props }: IconButtonProps) {
  return (
    <button
      type="button"
      className={classes("icon-button", className)}
      aria-label={label}
      title={label}
      {...props}
    >
      <Icon />
    </button>
  );
}

/** Adds a line to a form. */
export function AddLine({ label, onClick }: { label: string; onClick: () => void }) {
  return (
    <Button look="quiet" className="add-line" onClick={onClick}>
      <Plus /> {label}
    </Button>
  );
}
