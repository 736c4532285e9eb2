import type { ReactNode } from "react";
import { Group, Separator, useDefaultLayout } from "react-resizable-panels";

export { Panel } from "react-resizable-panels";

interface SplitProps {
  /** The name that its sizes are remembered under. */
  id: string;
  orientation: "horizontal" | "vertical";
  children: ReactNode;
}

export function Split({ id, orientation, children }: SplitProps) {
  const remembered = useDefaultLayout({ id, storage: localStorage, onlySaveAfterUserInteractions: true });
  return (
    <Group
      className="grow"
      orientation={orientation}
      defaultLayout={remembered.defaultLayout}
      onLayoutChanged={remembered.onLayoutChanged}
    >
      {children}
    </Group>
  );
}

export function Splitter({ label }: { label: string }) {
  return <Separator className="splitter" aria-label={label} />;
}
