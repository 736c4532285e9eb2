import * as Radix from "@radix-ui/react-dialog";
import { X } from "lucide-react";
import { type ReactNode, useState } from "react";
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
  const [opener] = useState(findOpener);
  const returnFocus = () => {
    if (opener instanceof HTMLElement && !document.querySelector("[role=dialog]")) opener.focus();
  };
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="scrim" />
        <Radix.Content
          className={bare ? "floating dialog" : "floating dialog padded"}
          style={{ width }}
          onCloseAutoFocus={returnFocus}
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

/** A menu's item is gone by the time its dialog closes, so the menu's button stands for it. */
function findOpener(): Element | null {
  const button = document.activeElement?.closest("[role=menu]")?.getAttribute("aria-labelledby");
  return button ? document.getElementById(button) : document.activeElement;
}
