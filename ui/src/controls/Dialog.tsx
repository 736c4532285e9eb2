import * as Radix from "@radix-ui/react-dialog";
import { X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "./Button";
import { SPARE_COMPLETIONS } from "./dismissal";

interface DialogProps {
  title: string;
  width?: number;
  /** Leaves out the title bar and the padding. */
  bare?: boolean;
  onClose: () => void;
  children: ReactNode;
}

export function Dialog({ title, width = 440, bare = false, onClose, children }: DialogProps) {
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="scrim" />
        <Radix.Content
          className={bare ? "floating dialog" : "floating dialog padded"}
          style={{ width }}
          aria-describedby={undefined}
          {...SPARE_COMPLETIONS}
        >
          <Radix.Title className="dialog-title" hidden={bare}>
            {title}
          </Radix.Title>
          {children}
          {!bare && <IconButton className="dialog-close" icon={X} label="Close" onClick={onClose} />}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
