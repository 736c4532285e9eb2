import { Plus, X } from "lucide-react";
import { IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { hideDesigner, showDesigner, useDesigner } from "../designer/state";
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

export function QueryTabs() {
  const { tabs, activeId: current } = useTabs();
  const isDesigning = useDesigner((state) => state.isShown);
  const activeId = isDesigning ? null : current;
  return (
    <div className="row grow query-tabs">
      <div role="tablist" aria-label="Open queries">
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
              onClick={() => {
                useTabs.setState({ activeId: tab.id });
                hideDesigner();
              }}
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
      <IconButton icon={Plus} label="New query" onClick={() => report(newTab())} />
    </div>
  );
}
