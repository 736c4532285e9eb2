import { ChevronDown } from "lucide-react";
import { useState } from "react";
import type { Edit, FilterChip, FilterPlace, FilterSpec, GroupMode } from "../bindings";
import { Button } from "../controls/Button";
import { classes } from "../controls/classes";
import { Menu, MenuDivider, MenuItem } from "../controls/Menu";
import { ExpressionEditor } from "../editor/ExpressionEditor";
import { send } from "../state/editing";
import { usePointer } from "../state/pointing";
import { openInner } from "../state/running";
import { AddChip, Chip } from "./Chip";
import { ComparisonForm } from "./ComparisonForm";
import { EditForm, type Existing, existingAt, QuickActions } from "./EditForm";
import { FieldPicker } from "./FieldPicker";
import { hasError, ProblemSign } from "./Problems";

const GROUP_LABELS: Record<GroupMode, string> = {
  any: "any of",
  all: "all of",
  none: "none of",
  not_all: "not all of",
};
const GROUP_MODES = Object.keys(GROUP_LABELS) as GroupMode[];

interface FiltersProps {
  chips: FilterChip[];
  place: FilterPlace;
  addLabel: string;
}

/** A list of filters and the button that adds to it: the shelf, a group, or a join's conditions. */
export function Filters({ chips, place, addLabel }: FiltersProps) {
  return (
    <>
      {chips.map((chip, index) =>
        chip.spec.type === "group" ? (
          <FilterGroup key={chip.path} chip={chip} mode={chip.spec.mode} />
        ) : (
          <Chip
            key={chip.path}
            chip={chip}
            tone="filter"
            suffix={chip.badge && <span className="badge">{chip.badge}</span>}
          >
            {(close) => <FilterEditor chip={chip} existing={existingAt(chips, index)} close={close} />}
          </Chip>
        ),
      )}
      <AddChip label={addLabel}>{(close) => <NewFilter place={place} close={close} />}</AddChip>
    </>
  );
}

function FilterGroup({ chip, mode }: { chip: FilterChip; mode: GroupMode }) {
  const { path } = chip;
  const trigger = (
    <button type="button" className="group-mode" title={chip.problems[0]?.message} {...usePointer(path)}>
      <ProblemSign problems={chip.problems} />
      {GROUP_LABELS[mode]}
      <ChevronDown />
    </button>
  );
  return (
    <span
      className={classes("filter-group row wrap", hasError(chip.problems) && "broken")}
      role="group"
      aria-label={GROUP_LABELS[mode]}
    >
      <Menu trigger={trigger}>
        {GROUP_MODES.map((other) => (
          <MenuItem
            key={other}
            label={GROUP_LABELS[other]}
            checked={other === mode}
            onSelect={() => send({ type: "set_filter", path, filter: { type: "group", mode: other } })}
          />
        ))}
        <MenuDivider />
        <MenuItem label="Remove the group" onSelect={() => send({ type: "remove", path })} />
      </Menu>
      <Filters chips={chip.children} place={{ type: "group", path }} addLabel="Add to the group" />
    </span>
  );
}

function FilterEditor({
  chip,
  existing,
  close,
}: {
  chip: FilterChip;
  existing: Existing;
  close: () => void;
}) {
  const { spec, path, opens } = chip;
  const form = {
    existing,
    close,
    editOf: (filter: FilterSpec): Edit => ({ type: "set_filter", path, filter }),
  };
  const alternative = { label: "Add an alternative (or)", edit: form.editOf({ type: "group", mode: "any" }) };
  return (
    <>
      {spec.type === "compare" && <ComparisonForm expr={spec.expr} initial={spec} {...form} />}
      {spec.type === "expression" && <ConditionForm initial={spec.text} {...form} />}
      {spec.type !== "exists" && <hr className="divider" />}
      {opens && <Button onClick={() => openInner(opens)}>Open its subquery</Button>}
      <QuickActions actions={[...chip.actions, alternative]} close={close} />
    </>
  );
}

interface NewFilterProps {
  place: FilterPlace;
  /** The field to filter, when it is already chosen. */
  field?: string;
  close: () => void;
}

export function NewFilter({ place, field, close }: NewFilterProps) {
  const [expr, setExpr] = useState(field);
  const [isCustom, setCustom] = useState(false);
  const editOf = (filter: FilterSpec): Edit => ({ type: "add_filter", place, filter });
  if (isCustom) return <ConditionForm initial="" editOf={editOf} close={close} />;
  if (expr !== undefined) {
    return (
      <ComparisonForm expr={expr} offersQuickFilters={place.type === "shelf"} editOf={editOf} close={close} />
    );
  }

  const add = (filter: FilterSpec) => () => {
    send(editOf(filter));
    close();
  };
  return (
    <FieldPicker
      roles={place.type === "join" ? ["column"] : ["measure", "column"]}
      first={[{ label: "Custom expression", onPick: () => setCustom(true) }]}
      last={[
        { group: "More", label: "Any of…", hint: "or", onPick: add({ type: "group", mode: "any" }) },
        { group: "More", label: "All of…", hint: "and", onPick: add({ type: "group", mode: "all" }) },
        { group: "More", label: "A subquery has rows…", hint: "EXISTS", onPick: add({ type: "exists" }) },
      ]}
      onPick={(picked) => setExpr(picked.expr)}
    />
  );
}

interface ConditionFormProps {
  initial: string;
  editOf: (filter: FilterSpec) => Edit;
  existing?: Existing;
  close: () => void;
}

function ConditionForm({ initial, editOf, ...form }: ConditionFormProps) {
  const [text, setText] = useState(initial);
  return (
    <EditForm edit={editOf({ type: "expression", text })} {...form}>
      <ExpressionEditor
        value={text}
        onChange={setText}
        placeholder="A condition that rows must meet"
        autoFocus
      />
    </EditForm>
  );
}
