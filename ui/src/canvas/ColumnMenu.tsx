import { useState } from "react";
import type { CardColumn, ColumnId, Edit, OutputChoice } from "../bindings";
import { Refusal } from "../controls/Notice";
import { closing, type Pick, PickList } from "../controls/PickList";
import { SubfieldPicker, useFieldOptions } from "../shelves/FieldPicker";
import { NewFilter } from "../shelves/Filters";
import { send } from "../state/editing";
import { useView } from "../state/view";

interface ColumnMenuProps {
  id: ColumnId;
  column: CardColumn;
  close: () => void;
}

/** What a click on a column offers. It is also how to join without a mouse. */
export function ColumnMenu({ id, column, close }: ColumnMenuProps) {
  const others = useView().canvas.cards.filter((card) => card.id !== id.card);
  const [step, setStep] = useState<"menu" | "join" | "inside">("menu");
  const [expr, setExpr] = useState(column.expr);

  if (step === "join") {
    const targets = others.flatMap((card) =>
      card.columns.map(({ name, short_type }) => ({
        group: card.title,
        label: name,
        hint: short_type,
        onPick: () => send({ type: "connect", from: id, to: { card: card.id, column: name } }),
      })),
    );
    return <PickList label={`Join ${column.name} to`} picks={closing(targets, close)} />;
  }
  if (step === "inside") {
    return (
      <SubfieldPicker
        expr={column.expr}
        label={column.name}
        onPick={(field) => {
          setExpr(field.expr);
          setStep("menu");
        }}
      />
    );
  }
  const steps: Pick[] = [];
  if (expr === column.expr && column.expandable)
    steps.push({ label: "Look inside…", onPick: () => setStep("inside") });
  if (expr === column.expr && others.length > 0)
    steps.push({ label: "Join to…", onPick: () => setStep("join") });
  return <FieldMenu expr={expr} steps={steps} close={close} />;
}

function FieldMenu({ expr, steps, close }: { expr: string; steps: Pick[]; close: () => void }) {
  const { grouped } = useView().shelves;
  const { value: options, failure } = useFieldOptions(expr);
  const [isFiltering, setFiltering] = useState(false);
  if (isFiltering) return <NewFilter place={{ type: "shelf" }} field={expr} close={close} />;
  if (!options) return <Refusal failure={failure} />;

  const pick = (label: string, edit: Edit, group?: string) => ({ label, group, onPick: () => send(edit) });
  const outputs = (group: string, choices: OutputChoice[]) =>
    choices.map(({ label, spec }) => pick(label, { type: "add_output", output: spec }, group));
  const edits = [
    ...options.actions.map(({ label, edit }) => pick(label, edit)),
    ...outputs(grouped ? "Group by" : "Show", options.groupings),
    ...outputs("Measure", options.measures),
  ];
  return (
    <PickList
      label={`Use ${options.label}`}
      picks={[...steps, { label: "Filter…", onPick: () => setFiltering(true) }, ...closing(edits, close)]}
    />
  );
}
