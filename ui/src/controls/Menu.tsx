import * as Radix from "@radix-ui/react-dropdown-menu";
import { Check } from "lucide-react";
import type { ReactElement, ReactNode } from "react";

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
        <Radix.Content className="floating menu" align={align} sideOffset={4} collisionPadding={10}>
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
