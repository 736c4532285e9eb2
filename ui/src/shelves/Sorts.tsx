import { ArrowDown, ArrowUp } from "lucide-react";
import { memo, useState } from "react";
import type { Direction, Field as FieldSpec, NullsOrder, SortChip, SortSpec } from "../bindings";
import { Checkbox, type Choice, Field, Input, Select } from "../controls/fields";
import { ExpressionEditor } from "../editor/ExpressionEditor";
import { send } from "../state/editing";
import { useView } from "../state/view";
import { AddChip, Chip } from "./Chip";
import { EditForm, type Existing, existingAt } from "./EditForm";
import { FieldPicker } from "./FieldPicker";

const DIRECTIONS: Choice<Direction>[] = [
  { value: "asc", label: "Ascending" },
  { value: "desc", label: "Descending" },
];
const NULLS: Choice<NullsOrder>[] = [
  { value: "last", label: "NULLs last" },
  { value: "first", label: "NULLs first" },
];
const FILL_BOXES = [
  ["from", "From"],
  ["to", "To"],
  ["step", "Step"],
] as const;
const NEW_SORT: SortSpec = { expr: "", direction: "asc", nulls: "last", fill: null };

export function DirectionArrow({ direction }: { direction: Direction }) {
  return direction === "asc" ? (
    <ArrowUp role="img" aria-label="ascending" />
  ) : (
    <ArrowDown role="img" aria-label="descending" />
  );
}

export const Sorts = memo(function Sorts({ chips }: { chips: SortChip[] }) {
  return (
    <>
      {chips.map((chip, index) => (
        <Chip
          key={chip.path}
          chip={chip}
          tone="plain"
          suffix={<DirectionArrow direction={chip.spec.direction} />}
        >
          {(close) => <SortForm initial={chip.spec} existing={existingAt(chips, index)} close={close} />}
        </Chip>
      ))}
      <AddChip label="Add a sort">{(close) => <NewSort close={close} />}</AddChip>
    </>
  );
});

function NewSort({ close }: { close: () => void }) {
  const { grouped } = useView().shelves;
  const [isCustom, setCustom] = useState(false);
  if (isCustom) return <SortForm initial={NEW_SORT} close={close} />;
  const add = ({ expr, role }: FieldSpec) => {
    send({ type: "add_sort", sort: { ...NEW_SORT, expr, direction: role === "measure" ? "desc" : "asc" } });
    close();
  };
  return (
    <FieldPicker
      roles={grouped ? ["measure", "output"] : ["measure", "output", "column"]}
      last={[{ label: "Custom expression", onPick: () => setCustom(true) }]}
      onPick={add}
    />
  );
}

function SortForm({
  initial,
  existing,
  close,
}: {
  initial: SortSpec;
  existing?: Existing;
  close: () => void;
}) {
  const [sort, setSort] = useState(initial);
  const change = (part: Partial<SortSpec>) => setSort((now) => ({ ...now, ...part }));
  const { fill } = sort;
  return (
    <EditForm
      edit={existing ? { type: "set_sort", path: existing.path, sort } : { type: "add_sort", sort }}
      existing={existing}
      close={close}
    >
      <div className="row">
        <Select
          label="Direction"
          value={sort.direction}
          choices={DIRECTIONS}
          onChange={(direction) => change({ direction })}
        />
        <Select label="NULLs" value={sort.nulls} choices={NULLS} onChange={(nulls) => change({ nulls })} />
      </div>
      <ExpressionEditor value={sort.expr} onChange={(expr) => change({ expr })} autoFocus={!existing} />
      <Checkbox
        label="Add rows for missing values"
        checked={fill !== null}
        onChange={(checked) => change({ fill: checked ? { from: "", to: "", step: "" } : null })}
      />
      {fill && (
        <div className="row">
          {FILL_BOXES.map(([key, label]) => (
            <Field key={key} label={label}>
              <Input
                value={fill[key]}
                placeholder="Automatic"
                onChange={(text) => change({ fill: { ...fill, [key]: text } })}
              />
            </Field>
          ))}
        </div>
      )}
    </EditForm>
  );
}
