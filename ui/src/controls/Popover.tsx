import * as Radix from "@radix-ui/react-popover";
import { type ReactElement, type ReactNode, useState } from "react";

interface PopoverProps {
  label: string;
  trigger: ReactElement;
  width?: number;
  align?: "start" | "center" | "end";
  /** Rendered only while open, so a form inside starts afresh each time. */
  children: (close: () => void) => ReactNode;
}

export function Popover({ label, trigger, width = 320, align = "start", children }: PopoverProps) {
  const [open, setOpen] = useState(false);
  return (
    <Radix.Root open={open} onOpenChange={setOpen}>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      {open && (
        <Radix.Portal>
          <Radix.Content
            className="floating popover"
            aria-label={label}
            style={{ width }}
            align={align}
            sideOffset={6}
            collisionPadding={10}
            onEscapeKeyDown={spareCompletion}
          >
            {children(() => setOpen(false))}
          </Radix.Content>
        </Radix.Portal>
      )}
    </Radix.Root>
  );
}

/** While an editor offers completions, Escape closes them and not the form around it. */
export function spareCompletion(event: KeyboardEvent) {
  const editor = event.target instanceof Element ? event.target.closest(".cm-editor") : null;
  if (!editor || !document.querySelector(".cm-tooltip-autocomplete")) return;
  event.preventDefault();
  editor.dispatchEvent(new Event("close-completion"));
}
