import { Eye } from "lucide-react";
import { Button } from "../controls/Button";
import { toast } from "../controls/toasts";
import { askText } from "../dialogs/ask";
import { refreshView } from "../state/editing";
import { report } from "../state/failure";
import { discardRun, runQuery, shownRun } from "../state/running";
import { useSession } from "../state/session";
import { activeId, findTab, type TabState, updateTab } from "../state/tabs";

export function hasTenants(tab: TabState): boolean {
  return Boolean(useSession.getState().project?.has_tenants || tab.view?.endpoint.tenant_manual);
}

export async function showTenantPreview() {
  const tab = findTab(activeId());
  if (!tab) return;
  if (!hasTenants(tab)) {
    return toast("This project has no tenants. Name their column under `tenant` in tenon.json.", "error");
  }
  await askText({
    title: "Preview as a tenant",
    label: "Tenant",
    initial: tab.tenant ?? "",
    hint: "This tab’s SQL, rows and exports of rows become what a caller with this tenant gets.",
    action: "Preview",
    submit: (tenant) => previewAs(tab.id, tenant),
  });
}

async function previewAs(id: number, tenant: string | null) {
  const before = findTab(id);
  if (!before) return;
  // One tenant's rows must never stand under another's name.
  Object.values(before.runs).forEach(discardRun);
  updateTab(id, () => ({ tenant, runs: {} }));
  await refreshView(id);
  if (shownRun(before) && findTab(id)?.view?.runnable) await runQuery(id);
}

export function TenantBar({ tab: { id, tenant } }: { tab: TabState }) {
  if (tenant === null) return null;
  return (
    <div className="bar tenant-bar" role="status" aria-label="Tenant preview">
      <Eye />
      <span className="grow clip">
        Previewing as tenant <strong>{tenant}</strong>
      </span>
      <Button look="link" aria-label="Change the tenant" onClick={() => report(showTenantPreview())}>
        Change…
      </Button>
      <Button look="link" aria-label="Stop the preview" onClick={() => report(previewAs(id, null))}>
        Stop
      </Button>
    </div>
  );
}
