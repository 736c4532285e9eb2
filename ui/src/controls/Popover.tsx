import * as Radix from "@radix-ui/react-popover";
import { type ReactElement, type ReactNode, type RefObject, useState } from "react";
import { SPARE_COMPLETIONS } from "./dismissal";

interface PopoverProps {
  label: string;
  trigger: ReactElement;
  width?: number;
  /** Beside its trigger, a tall popover has the whole window's height to use. */
  side?: "right" | "bottom" | "left";
  align?: "start" | "center" | "end";
  /** What gets the focus afterwards, in place of the trigger. */
  returnsTo?: RefObject<HTMLElement | null>;
  /** Rendered only while open, so a form inside starts afresh each time. */
  children: (close: () => void) => ReactNode;
}

export function Popover({
  label,
  trigger,
  width = 320,
  side = "right",
  align = "start",
  returnsTo,
  children,
}: PopoverProps) {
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
            side={side}
            align={align}
            sideOffset={6}
            collisionPadding={10}
            onCloseAutoFocus={(event) => {
              // A dialog opened from here keeps the focus.
              if (returnsTo || document.querySelector(".dialog:focus-within")) event.preventDefault();
              if (document.activeElement === document.body) returnsTo?.current?.focus();
            }}
            {...SPARE_COMPLETIONS}
          >
            {children(() => setOpen(false))}
          </Radix.Content>
        </Radix.Portal>
      )}
    </Radix.Root>
  );
}
