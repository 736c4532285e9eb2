import { ChevronDown, Plus, X } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { Menu, MenuItem } from "../controls/Menu";
import { showDesigner, showTab, useDesigner } from "../designer/state";
import { report } from "../state/failure";
import { closeTab, newTab } from "../state/files";
import { isUnsaved, titleOf, useTabs } from "../state/tabs";

/** Keeps a tab in sight, also when the strip narrows. */
function reveal(tab: HTMLElement | null) {
  if (!tab?.parentElement) return;
  const strip = new ResizeObserver(() => tab.scrollIntoView({ inline: "nearest", block: "nearest" }));
  strip.observe(tab.parentElement);
  return () => strip.disconnect();
}

/** Whether some of what an element holds is out of sight. `contentKey` changes with its children. */
function useOverflow(contentKey: string) {
  const ref = useRef<HTMLDivElement>(null);
  const [overflows, setOverflows] = useState(false);
  useEffect(() => {
    const element = ref.current;
    if (!element) return;
    const observer = new ResizeObserver(() => setOverflows(element.scrollWidth > element.clientWidth));
    observer.observe(element);
    return () => observer.disconnect();
  }, [contentKey]);
  return [ref, overflows] as const;
}

export function QueryTabs() {
  const { tabs, activeId: current } = useTabs();
  const isDesigning = useDesigner((state) => state.isShown);
  const activeId = isDesigning ? null : current;
  const [strip, overflows] = useOverflow(JSON.stringify([activeId, tabs.map(titleOf)]));
  return (
    <div className="row grow query-tabs">
      <div ref={strip} role="tablist" aria-label="Open queries">
        {tabs.map((tab) => (
          <div
            key={tab.id}
            ref={tab.id === activeId ? reveal : undefined}
            className={classes("query-tab", tab.id === activeId && "active", isUnsaved(tab) && "unsaved")}
            onAuxClick={({ button }) => button === 1 && report(closeTab(tab.id))}
          >
            <button
              type="button"
              role="tab"
              className="clip"
              aria-selected={tab.id === activeId}
              aria-label={isUnsaved(tab) ? `${titleOf(tab)}, unsaved` : titleOf(tab)}
              onClick={() => showTab(tab.id)}
            >
              {titleOf(tab)}
            </button>
            <IconButton icon={X} label={`Close ${titleOf(tab)}`} onClick={() => report(closeTab(tab.id))} />
          </div>
        ))}
        <div
          ref={isDesigning ? reveal : undefined}
          className={classes("query-tab designer-tab", isDesigning && "active")}
        >
          <button type="button" role="tab" aria-selected={isDesigning} onClick={showDesigner}>
            Relationships
          </button>
        </div>
      </div>
      {overflows && (
        <Menu trigger={<IconButton icon={ChevronDown} label="All open queries" />} align="end">
          {tabs.map((tab) => (
            <MenuItem
              key={tab.id}
              label={titleOf(tab)}
              hint={isUnsaved(tab) ? "unsaved" : undefined}
              checked={tab.id === activeId}
              onSelect={() => showTab(tab.id)}
            />
          ))}
        </Menu>
      )}
      <IconButton icon={Plus} label="New query" onClick={() => report(newTab())} />
    </div>
  );
}
