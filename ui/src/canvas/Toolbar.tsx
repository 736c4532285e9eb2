import { Plus } from "lucide-react";
import { Button } from "../controls/Button";
import { Select } from "../controls/fields";
import { send } from "../state/editing";
import { useView } from "../state/view";
import { AddSource, SET_OPERATIONS } from "./AddSource";

export function Toolbar() {
  const { combine } = useView().canvas;
  if (combine === null) {
    return (
      <AddSource
        trigger={
          <Button>
            <Plus /> Add
          </Button>
        }
      />
    );
  }
  return (
    <div className="row">
      <Button onClick={() => send({ type: "add_branch", op: combine })}>
        <Plus /> Add a branch
      </Button>
      <Select
        label="Combine"
        value={combine}
        choices={SET_OPERATIONS}
        onChange={(op) => send({ type: "set_combine", op })}
      />
    </div>
  );
}
