import { useState } from "react";
import type { Details } from "../bindings";
import { Dialog } from "../controls/Dialog";
import { Field, Input } from "../controls/fields";
import { EditForm } from "../shelves/EditForm";
import { showDialog } from "./host";

export function showDetails(details: Details) {
  void showDialog((close) => <DetailsDialog initial={details} close={close} />);
}

function DetailsDialog({ initial, close }: { initial: Details; close: () => void }) {
  const [summary, setSummary] = useState(initial.summary);
  const [description, setDescription] = useState(initial.description);
  const [tags, setTags] = useState(initial.tags.join(", "));
  const details = {
    summary,
    description,
    tags: tags
      .split(",")
      .map((tag) => tag.trim())
      .filter(Boolean),
  };
  return (
    <Dialog title="About this query" onClose={close}>
      <EditForm edit={{ type: "set_details", details }} submitLabel="Apply" close={close}>
        <Field label="Summary">
          <Input value={summary} onChange={setSummary} />
        </Field>
        <Field label="Description">
          <textarea
            className="input"
            rows={4}
            value={description}
            onChange={(event) => setDescription(event.target.value)}
          />
        </Field>
        <Field label="Tags">
          <Input value={tags} placeholder="sales, weekly" onChange={setTags} />
        </Field>
      </EditForm>
    </Dialog>
  );
}
