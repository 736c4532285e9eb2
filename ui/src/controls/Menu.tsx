import * as Radix from "@radix-ui/react-dropdown-menu";
import { Check } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";

interface MenuProps {
  trigger: ReactElement;
  align?: "start" | "end";
  children: ReactNode;
}

export function Menu({ trigger, align = "start", children }: MenuProps) {
  return (
    <Radix.Root modal={false}>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      <Radix.Portal>
        <Radix.Content
          className="floating menu"
          align={align}
          sideOffset={4}
          collisionPadding={10}
          onCloseAutoFocus={spareDialog}
        >
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

/** An item may have opened a dialog, which has the focus by the time the menu gives it back. */
function spareDialog(event: Event) {
  if (document.activeElement?.closest(".dialog")) event.preventDefault();
}

interface MenuAtProps {
  label: string;
  /** What it must not cover, in the window. */
  at: { x: number; y: number; height: number };
  onClose: () => void;
  children: ReactNode;
}

/** A menu that is open from the start, and gives the focus back to what had it. */
export function MenuAt({ label, at, onClose, children }: MenuAtProps) {
  const [opener] = useState(document.activeElement);
  const [open, setOpen] = useState(true);
  const finish = (event: Event) => {
    event.preventDefault();
    if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
    onClose();
  };
  return (
    <Radix.Root modal={false} open={open} onOpenChange={setOpen}>
      <Radix.Trigger asChild>
        <span aria-label={label} style={{ position: "fixed", left: at.x, top: at.y, height: at.height }} />
      </Radix.Trigger>
      <Radix.Portal>
        <Radix.Content
          className="floating menu"
          align="start"
          collisionPadding={10}
          onCloseAutoFocus={finish}
        >
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface MenuItemProps {
  label: string;
  hint?: string;
  checked?: boolean;
  onSelect: () => void;
}

export function MenuItem({ label, hint, checked, onSelect }: MenuItemProps) {
  return (
    <Radix.Item className="option" onSelect={onSelect}>
      <span className="grow clip">{label}</span>
      {hint && <span className="hint">{hint}</span>}
      {checked && <Check aria-label="Chosen" />}
    </Radix.Item>
  );
}

export function MenuHeading({ children }: { children: string }) {
  return <Radix.Label className="heading menu-heading">{children}</Radix.Label>;
}

export function MenuDivider() {
  return <Radix.Separator className="divider" />;
}
