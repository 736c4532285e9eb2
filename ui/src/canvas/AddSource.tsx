import type { ReactElement } from "react";
import type { Edit, ProjectView, SetOp, SourceSpec, View } from "../bindings";
import { Dialog } from "../controls/Dialog";
import type { Choice } from "../controls/fields";
import { closing, type Pick, PickList } from "../controls/PickList";
import { Popover } from "../controls/Popover";
import { askText } from "../dialogs/ask";
import { showDialog } from "../dialogs/host";
import { NamedForm } from "../shelves/Named";
import { applyEdit, send } from "../state/editing";
import { useProject, useView } from "../state/view";

export const SET_OPERATIONS: Choice<SetOp>[] = [
  { value: "union_all", label: "Union: rows of every branch" },
  { value: "union_distinct", label: "Union, without duplicates" },
  { value: "intersect_all", label: "Intersect: rows in all branches" },
  { value: "intersect_distinct", label: "Intersect, without duplicates" },
  { value: "except_all", label: "Except: rows of the first only" },
  { value: "except_distinct", label: "Except, without duplicates" },
];

export function AddSource({ trigger }: { trigger: ReactElement<object> }) {
  const project = useProject();
  const view = useView();
  return (
    <Popover label="Add to the canvas" trigger={trigger} side="left">
      {(close) => <PickList label="Add to the canvas" picks={closing(sourcePicks(project, view), close)} />}
    </Popover>
  );
}

export function addSource(source: SourceSpec): Edit {
  return { type: "add_source", source, position: null };
}

/** Everything that can be put on the canvas. */
export function sourcePicks(project: ProjectView, view: View): Pick[] {
  const pick = (group: string, label: string, hint: string, edit: Edit) => ({
    group,
    label,
    hint,
    onPick: () => send(edit),
  });
  const branches =
    view.canvas.cards.length > 0 ? SET_OPERATIONS.filter(({ value }) => value.endsWith("_all")) : [];
  const build = "Add a new";
  const tables = (group: string, foreign: boolean) =>
    project.tables
      .filter((table) => table.foreign === foreign)
      .map(({ database, name, badge, edit }) =>
        pick(group, foreign ? `${database}.${name}` : name, badge, edit),
      );
  const own = tables("Add a table", false);
  const nested = [
    ...view.shelves.named
      .filter(({ opens }) => opens)
      .map(({ name }) => pick("Add a named query", name, "CTE", addTable(name))),
    pick(build, "Subquery", "", addSource({ type: "subquery" })),
    { group: build, label: "Named query…", hint: "CTE", onPick: () => askNamedQuery(false) },
    { group: build, label: "Recursive query…", hint: "CTE", onPick: () => askNamedQuery(true) },
    { group: build, label: "Named expression…", hint: "WITH", onPick: askNamedExpression },
    { group: build, label: "Table function…", hint: "numbers(10)", onPick: askFunction },
    { group: build, label: "Source by name…", hint: "an outer CTE", onPick: askSourceName },
    ...branches.map(({ value, label }) =>
      pick("Combine with another query", label, "", { type: "add_branch", op: value }),
    ),
  ];
  return [
    ...(view.canvas.cards.length === 0 ? [...own, ...nested] : [...nested, ...own]),
    ...project.relationships.map(({ name, badge, edit }) =>
      pick("Join by a relationship", name, badge, edit),
    ),
    ...project.queries.map(({ name }) =>
      pick("Build on a saved query", name, "", addSource({ type: "saved", name })),
    ),
    ...tables("Other databases", true).map((pick) => ({ ...pick, isLastResort: true })),
  ];
}

function askNamedQuery(recursive: boolean) {
  void askText({
    title: recursive ? "New recursive query" : "New named query",
    label: "Name",
    hint: recursive
      ? "Branch 1 gives the first rows. Branch 2 makes more from those just made, until its filter leaves none. Click the query's name above the canvas to see both."
      : undefined,
    action: "Add",
    submit: (name) => applyEdit({ type: "add_named_query", name, recursive }),
  });
}

function addTable(name: string): Edit {
  return addSource({ type: "table", database: null, name });
}

function askSourceName() {
  void askText({
    title: "Read from a table or a named query",
    label: "Name",
    action: "Add",
    submit: (name) => applyEdit(addTable(name)),
  });
}

function askFunction() {
  void askText({
    title: "Read from a table function",
    label: "Call",
    placeholder: "numbers(10)",
    action: "Add",
    submit: (call) => applyEdit(addSource({ type: "function", call })),
  });
}

function askNamedExpression() {
  void showDialog((close) => (
    <Dialog title="New named expression" onClose={close}>
      <NamedForm close={close} />
    </Dialog>
  ));
}
