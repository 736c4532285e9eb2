import { ChevronDown, Ellipsis, Redo2, Undo2 } from "lucide-react";
import { memo } from "react";
import { Button, IconButton } from "../controls/Button";
import { Menu, MenuDivider, MenuItem } from "../controls/Menu";
import { LibraryTools } from "../designer/LibraryTools";
import { useDesigner } from "../designer/state";
import { showDetails } from "../dialogs/Details";
import { EXPORTS, PROJECT_CODE, showExport, showProjectCode } from "../dialogs/Export";
import { showExportRows } from "../dialogs/ExportRows";
import { showPasteSql } from "../dialogs/PasteSql";
import { ServerSign, showServing } from "../serving/Serving";
import { hasTenants, showTenantPreview } from "../serving/TenantPreview";
import { redo, undo } from "../state/editing";
import { report } from "../state/failure";
import { deleteQuery, renameQuery, save, saveAs } from "../state/files";
import { cancelRun, runQuery, shownRun } from "../state/running";
import { isBlank, type TabState } from "../state/tabs";
import { showSaveToDatabase } from "../writes/SaveToDatabase";
import { ConnectionMenu } from "./Connection";
import { QueryTabs } from "./QueryTabs";

export function TopBar({ tab }: { tab: TabState }) {
  const isDesigning = useDesigner((state) => state.isShown);
  return (
    <header className="top-bar row">
      <h1>Tenon</h1>
      <ConnectionMenu />
      <QueryTabs />
      <ServerSign />
      {isDesigning ? <LibraryTools /> : <QueryTools {...toolsOf(tab)} />}
    </header>
  );
}

/** All that the tools need of a tab, which few edits change. */
function toolsOf(tab: TabState) {
  const { history, name, view } = tab;
  const isRunnable = view?.runnable ?? false;
  return {
    name,
    canUndo: history.past.length > 0,
    canRedo: history.future.length > 0,
    canRun: tab.typed !== null || isRunnable || (view?.breadcrumbs.length ?? 0) > 1,
    hasView: view !== null,
    hasTenants: hasTenants(tab),
    isBlank: isBlank(tab),
    isRunnable,
    isRunning: shownRun(tab)?.status === "running",
  };
}

const QueryTools = memo(function QueryTools({ name, ...tab }: ReturnType<typeof toolsOf>) {
  return (
    <>
      <span className="top-tools">
        <IconButton icon={Undo2} label="Undo" disabled={!tab.canUndo} onClick={() => report(undo())} />
        <IconButton icon={Redo2} label="Redo" disabled={!tab.canRedo} onClick={() => report(redo())} />
        <Menu align="end" trigger={<IconButton icon={Ellipsis} label="More for this query" />}>
          {tab.hasView && <MenuItem label="Summary and tags…" onSelect={showDetails} />}
          <MenuItem label="Serve as an API…" onSelect={() => report(showServing())} />
          {tab.hasTenants && (
            <MenuItem label="Preview as a tenant…" onSelect={() => report(showTenantPreview())} />
          )}
          <MenuItem label="Save as…" hint="Ctrl+Shift+S" onSelect={() => report(saveAs())} />
          {tab.isRunnable && (
            <MenuItem label="Save in the database…" onSelect={() => report(showSaveToDatabase())} />
          )}
          {name !== null && <MenuItem label="Rename…" onSelect={() => report(renameQuery(name))} />}
          {name !== null && <MenuItem label="Delete…" onSelect={() => report(deleteQuery(name))} />}
        </Menu>
      </span>
      <Button onClick={showPasteSql}>Paste SQL</Button>
      <Menu
        align="end"
        trigger={
          <Button disabled={tab.isBlank}>
            Export <ChevronDown />
          </Button>
        }
      >
        <MenuItem label="All rows…" hint="CSV, Excel, Parquet" onSelect={() => report(showExportRows())} />
        <MenuDivider />
        {EXPORTS.map((form) => (
          <MenuItem key={form.kind} label={`${form.label}…`} onSelect={() => report(showExport(form))} />
        ))}
        <MenuDivider />
        {PROJECT_CODE.map((form) => (
          <MenuItem
            key={form.kind}
            label={`${form.label} for the project…`}
            onSelect={() => report(showProjectCode(form))}
          />
        ))}
      </Menu>
      <Button title="Ctrl+S" disabled={tab.isBlank} onClick={() => report(save())}>
        Save
      </Button>
      {tab.isRunning ? (
        <Button look="primary" className="run" aria-label="Cancel the run" onClick={cancelRun}>
          Cancel <kbd>Ctrl+.</kbd>
        </Button>
      ) : (
        <Button
          look="primary"
          className="run"
          aria-label="Run"
          disabled={!tab.canRun}
          onClick={() => report(runQuery())}
        >
          Run <kbd>Ctrl+Enter</kbd>
        </Button>
      )}
    </>
  );
});
