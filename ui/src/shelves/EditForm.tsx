import { ArrowLeft, ArrowRight, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import type { Action, Edit } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { Actions, Form } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { focusSoon } from "../controls/reach";
import { applyEdit, send } from "../state/editing";
import { useAttempt } from "../state/hooks";

/** A chip that exists, and the paths of the chips beside it. */
export interface Existing {
  path: string;
  before?: string;
  after?: string;
}

export function existingAt(chips: readonly { path: string }[], index: number): Existing {
  return { path: chips[index]?.path ?? "", before: chips[index - 1]?.path, after: chips[index + 1]?.path };
}

interface EditFormProps {
  edit: Edit;
  existing?: Existing;
  submitLabel?: string;
  close: () => void;
  children: ReactNode;
}

/** A chip's editor: it makes one edit on submit, and stays open if that is refused. */
export function EditForm({
  edit,
  existing,
  submitLabel = existing ? "Apply" : "Add",
  close,
  children,
}: EditFormProps) {
  const { failure, attempt } = useAttempt(close);
  const make = (edit: Edit) => attempt(() => applyEdit(edit));
  const move = (path: string, to: string) =>
    attempt(async () => {
      await applyEdit({ type: "reorder", path, to });
      focusSoon(`.chip[data-path="${CSS.escape(to)}"]`);
    });
  return (
    <Form onSubmit={() => make(edit)}>
      {children}
      <Refusal failure={failure} />
      <Actions>
        {existing && <ChipTools {...existing} make={make} move={move} />}
        <Button look="primary" type="submit">
          {submitLabel}
        </Button>
      </Actions>
    </Form>
  );
}

interface ChipToolsProps extends Existing {
  make: (edit: Edit) => void;
  move: (path: string, to: string) => void;
}

function ChipTools({ path, before, after, make, move }: ChipToolsProps) {
  return (
    <span className="apart">
      <IconButton icon={Trash2} label="Remove" onClick={() => make({ type: "remove", path })} />
      {before && <IconButton icon={ArrowLeft} label="Move left" onClick={() => move(path, before)} />}
      {after && <IconButton icon={ArrowRight} label="Move right" onClick={() => move(path, after)} />}
    </span>
  );
}

/** Edits that take one click. */
export function QuickActions({ actions, close }: { actions: Action[]; close: () => void }) {
  if (actions.length === 0) return null;
  return (
    <div className="row wrap">
      {actions.map(({ label, edit }) => (
        <Button
          key={label}
          className="small"
          onClick={() => {
            send(edit);
            close();
          }}
        >
          {label}
        </Button>
      ))}
    </div>
  );
}
