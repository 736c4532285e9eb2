import { useState } from "react";
import type { NamedChip } from "../bindings";
import { Button } from "../controls/Button";
import { Field, Input } from "../controls/fields";
import { ExpressionEditor } from "../editor/ExpressionEditor";
import { openInner } from "../state/running";
import { Chip } from "./Chip";
import { EditForm, QuickActions } from "./EditForm";

/** The named queries and expressions that a query defines. */
export function Named({ chips }: { chips: NamedChip[] }) {
  return chips.map((chip) => {
    const { opens } = chip;
    return (
      <Chip key={chip.path} chip={chip} tone="plain">
        {(close) => (
          <>
            <NamedForm chip={chip} close={close} />
            {opens && <hr className="divider" />}
            {opens && <Button onClick={() => openInner(opens)}>Open in its own canvas</Button>}
            <QuickActions actions={chip.actions} close={close} />
          </>
        )}
      </Chip>
    );
  });
}

export function NamedForm({ chip, close }: { chip?: NamedChip; close: () => void }) {
  const [name, setName] = useState(chip?.name ?? "");
  const [expr, setExpr] = useState(chip?.expr ?? "");
  return (
    <EditForm
      edit={{ type: "set_named", path: chip?.path ?? null, name, expr }}
      existing={chip}
      close={close}
    >
      <Field label="Name">
        <Input value={name} onChange={setName} autoFocus />
      </Field>
      {!chip?.opens && (
        <ExpressionEditor
          value={expr}
          onChange={setExpr}
          placeholder="A value, a formula or a (SELECT …) of one value"
        />
      )}
    </EditForm>
  );
}
