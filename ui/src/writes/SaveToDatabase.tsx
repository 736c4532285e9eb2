import { useState } from "react";
import type { SaveForm, SaveTarget } from "../bindings";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Field, Form, Input, Select } from "../controls/fields";
import { toast } from "../controls/toasts";
import { showDialog } from "../dialogs/host";
import { applyTyped } from "../state/editing";
import { activeDocument, activeId, findTab, type TabState } from "../state/tabs";
import { Review } from "./Review";

const FORMS: { form: SaveForm; noun: string; label: string; hint: string }[] = [
  { form: "view", noun: "view", label: "View", hint: "Runs the query whenever it is read." },
  { form: "table", noun: "table", label: "Table", hint: "Stores the rows as they are now." },
  {
    form: "materialized_view",
    noun: "materialized view",
    label: "Materialized view",
    hint: "Stores the rows, and the server keeps them up to date.",
  },
];

const SCHEDULES = [
  { value: "1 minute", label: "Every minute" },
  { value: "15 minute", label: "Every 15 minutes" },
  { value: "1 hour", label: "Every hour" },
  { value: "1 day", label: "Every day" },
  { value: null, label: "On each insert" },
];

export async function showSaveToDatabase() {
  if (!(await applyTyped())) return;
  const tab = findTab(activeId());
  if (tab) await showDialog((close) => <SaveDialog tab={tab} close={close} />);
}

function SaveDialog({ tab, close }: { tab: TabState; close: () => void }) {
  const [target, setTarget] = useState<SaveTarget>({
    form: "view",
    name: tab.name ?? "",
    sort_by: [],
    refresh_every: "1 hour",
    replace: false,
  });
  const [isReviewing, setReviewing] = useState(false);
  const change = (changes: Partial<SaveTarget>) => setTarget({ ...target, replace: false, ...changes });
  const noun = FORMS.find(({ form }) => form === target.form)?.noun ?? "";
  const outputs = tab.view?.columns.map(({ name }) => ({ value: name, label: name })) ?? [];
  const finish = () => {
    toast(`Made the ${noun} \`${target.name.trim()}\`.`);
    close();
  };
  return (
    <Dialog title="Save in the database" width={640} onClose={close}>
      {isReviewing ? (
        <Review
          key={String(target.replace)}
          spec={{ type: "save_as", document: activeDocument(), values: tab.values, target }}
          action={`${target.replace ? "Replace" : "Make"} the ${noun}`}
          onBack={() => setReviewing(false)}
          onReplace={() => change({ replace: true })}
          onDone={finish}
        />
      ) : (
        <Form onSubmit={() => setReviewing(true)}>
          <Field label="Name">
            <Input value={target.name} autoFocus onChange={(name) => change({ name })} />
          </Field>
          <div className="stack tight" role="radiogroup" aria-label="Save as">
            {FORMS.map(({ form, label, hint }) => (
              <label key={form} className="row">
                <input
                  type="radio"
                  name="form"
                  aria-label={label}
                  checked={target.form === form}
                  onChange={() => change({ form })}
                />
                {label} <span className="hint">{hint}</span>
              </label>
            ))}
          </div>
          {target.form !== "view" && (
            <Field label="Sorted by (filters on this column will be fast)">
              <Select
                label="Sorted by"
                value={target.sort_by[0] ?? ""}
                choices={[{ value: "", label: "Nothing" }, ...outputs]}
                onChange={(name) => change({ sort_by: name ? [name] : [] })}
              />
            </Field>
          )}
          {target.form === "materialized_view" && (
            <Field label="Updated">
              <Select
                label="Updated"
                value={target.refresh_every}
                choices={SCHEDULES}
                onChange={(refresh_every) => change({ refresh_every })}
              />
            </Field>
          )}
          <Actions>
            <Button onClick={close}>Cancel</Button>
            <Button look="primary" type="submit" disabled={!target.name.trim()}>
              Preview
            </Button>
          </Actions>
        </Form>
      )}
    </Dialog>
  );
}
