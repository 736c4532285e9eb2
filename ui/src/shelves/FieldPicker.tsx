import { useState } from "react";
import { commands, type Edit, type Field, type FieldOptions, type FieldRole } from "../bindings";
import { Refusal } from "../controls/Notice";
import { type Pick, PickList } from "../controls/PickList";
import { applyEdit } from "../state/editing";
import { report } from "../state/failure";
import { type Reply, useReply } from "../state/hooks";
import { activeDocument, activeId, findTab } from "../state/tabs";
import { useView } from "../state/view";

interface FieldPickerProps {
  /** The fields to offer, in this order. */
  roles: FieldRole[];
  first?: Pick[];
  last?: Pick[];
  advice?: string;
  onPick: (field: Field) => void;
}

/** Picks a column, or a key inside one. */
export function FieldPicker({ roles, first = [], last = [], advice, onPick }: FieldPickerProps) {
  const { fields, canvas } = useView();
  const [opened, setOpened] = useState<Field | null>(null);
  const [tie, setTie] = useState<Pick[] | null>(null);
  const related = useRelatedPicks(roles.includes("column"), onPick, setTie);
  if (tie) return <PickList label="Which way should it be joined?" picks={tie} />;
  if (opened) return <SubfieldPicker expr={opened.expr} label={opened.label} onPick={onPick} />;

  const columns = canvas.cards.flatMap((card) => card.columns);
  const expandable = new Set(columns.filter((column) => column.expandable).map((column) => column.expr));
  const picks = roles
    .flatMap((role) => fields.filter((field) => field.role === role))
    .flatMap((field) => {
      const whole = pickOf(field, onPick);
      if (!expandable.has(field.expr)) return [whole];
      return [whole, { ...whole, label: `Inside ${field.label}…`, onPick: () => setOpened(field) }];
    });
  return <PickList label="Find a column" picks={[...first, ...picks, ...last, ...related]} advice={advice} />;
}

/** The columns of tables that are not on the canvas. Picking one joins its table, or asks how to. */
function useRelatedPicks(
  isWanted: boolean,
  onPick: (field: Field) => void,
  ask: (ways: Pick[]) => void,
): Pick[] {
  const related = useReply(useView().fingerprint, () => commands.relatedTables(activeDocument()));
  // The routes of an earlier query may start at a card that is gone.
  const tables = isWanted && !related.pending ? (related.value ?? []) : [];
  const joinAndPick = async (edit: Edit, table: string, column: string) => {
    await applyEdit(edit);
    const view = findTab(activeId())?.view;
    const card = view?.canvas.cards.findLast(({ title }) => title === table);
    const expr = card?.columns.find(({ name }) => name === column)?.expr;
    const field = view?.fields.find((field) => field.expr === expr);
    if (field) onPick(field);
  };
  return tables.flatMap(({ title, columns, routes }) =>
    columns.map(({ name, short_type }) => {
      const ways = routes.map(({ label, edit }) => ({
        label,
        onPick: () => report(joinAndPick(edit, title, name)),
      }));
      const onPick = () => (ways.length === 1 ? ways[0]?.onPick() : ask(ways));
      return { label: name, group: `${title}, not joined yet`, hint: short_type, onPick };
    }),
  );
}

interface SubfieldPickerProps {
  expr: string;
  label: string;
  onPick: (field: Field) => void;
}

export function SubfieldPicker({ expr, label, onPick }: SubfieldPickerProps) {
  const { value, failure } = useReply(expr, () => commands.subfields(activeDocument(), expr));
  if (failure) return <Refusal failure={failure} />;
  if (!value) return <p className="muted">Looking inside {label}…</p>;
  if (value.length === 0) return <p className="muted">The rows sampled have nothing inside {label}.</p>;
  return <PickList label={`Find in ${label}`} picks={value.map((field) => pickOf(field, onPick))} />;
}

export function useFieldOptions(expr: string): Reply<FieldOptions> {
  return useReply(expr, () => commands.fieldOptions(activeDocument(), expr));
}

function pickOf(field: Field, onPick: (field: Field) => void): Pick {
  return { label: field.label, group: field.group, hint: field.short_type, onPick: () => onPick(field) };
}
