import * as Radix from "@radix-ui/react-popover";
import {
  cloneElement,
  type MouseEvent,
  type ReactElement,
  type ReactNode,
  type RefObject,
  useRef,
  useState,
} from "react";
import { SPARE_COMPLETIONS } from "./dismissal";

interface PopoverProps {
  label: string;
  /** A button with no click handler of its own. */
  trigger: ReactElement<object>;
  width?: number;
  /** Beside its trigger, a tall popover has the whole window's height to use. */
  side?: "right" | "bottom" | "left";
  align?: "start" | "center" | "end";
  /** What gets the focus afterwards, in place of the trigger. */
  returnsTo?: RefObject<HTMLElement | null>;
  /** Rendered only while open, so a form inside starts afresh each time. */
  children: (close: () => void) => ReactNode;
}

/** A closed popover is only its trigger, since a canvas has hundreds of them. */
export function Popover({ trigger, ...props }: PopoverProps) {
  const [anchor, setAnchor] = useState<RefObject<HTMLElement> | null>(null);
  const opening = {
    "aria-haspopup": "dialog" as const,
    "aria-expanded": anchor !== null,
    "data-state": anchor ? "open" : "closed",
    onClick: ({ currentTarget }: MouseEvent<HTMLElement>) =>
      setAnchor(anchor ? null : { current: currentTarget }),
  };
  return (
    <>
      {cloneElement(trigger, opening)}
      {anchor && <Floating {...props} anchor={anchor} close={() => setAnchor(null)} />}
    </>
  );
}

interface FloatingProps extends Omit<PopoverProps, "trigger"> {
  anchor: RefObject<HTMLElement>;
  close: () => void;
}

function Floating(props: FloatingProps) {
  const { label, width = 320, side = "right", align = "start", returnsTo, anchor, close } = props;
  const wentElsewhere = useRef(false);
  return (
    <Radix.Root open onOpenChange={close}>
      <Radix.Anchor virtualRef={anchor} />
      <Radix.Portal>
        <Radix.Content
          className="floating popover"
          aria-label={label}
          style={{ width }}
          side={side}
          align={align}
          sideOffset={6}
          collisionPadding={10}
          hideWhenDetached
          {...SPARE_COMPLETIONS}
          onInteractOutside={(event) => {
            SPARE_COMPLETIONS.onInteractOutside(event);
            // The trigger's own click closes it.
            if (event.target instanceof Node && anchor.current.contains(event.target)) event.preventDefault();
            wentElsewhere.current = !event.defaultPrevented;
          }}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            // What took the focus meanwhile, such as a dialog opened from here, keeps it.
            if (document.activeElement === document.body && !wentElsewhere.current)
              (returnsTo ?? anchor).current?.focus();
          }}
        >
          {props.children(close)}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
