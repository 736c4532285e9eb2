import { useState } from "react";
import type { Details } from "../bindings";
import { Dialog } from "../controls/Dialog";
import { Field, Input, NamesInput, TextArea } from "../controls/fields";
import { EditForm } from "../shelves/EditForm";
import { activeId, findTab } from "../state/tabs";
import { showDialog } from "./host";

export function showDetails() {
  const details = findTab(activeId())?.view?.details;
  if (details) void showDialog((close) => <DetailsDialog initial={details} close={close} />);
}

function DetailsDialog({ initial, close }: { initial: Details; close: () => void }) {
  const [details, setDetails] = useState(initial);
  const change = (part: Partial<Details>) => setDetails({ ...details, ...part });
  return (
    <Dialog title="About this query" onClose={close}>
      <EditForm edit={{ type: "set_details", details }} submitLabel="Apply" close={close}>
        <Field label="Title">
          <Input value={details.title} onChange={(title) => change({ title })} />
        </Field>
        <Field label="Summary">
          <Input value={details.summary} onChange={(summary) => change({ summary })} />
        </Field>
        <Field label="Description">
          <TextArea
            rows={4}
            value={details.description}
            onChange={(description) => change({ description })}
          />
        </Field>
        <Field label="Tags">
          <NamesInput
            names={details.tags}
            placeholder="sales, weekly"
            onChange={(tags) => change({ tags })}
          />
        </Field>
      </EditForm>
    </Dialog>
  );
}
