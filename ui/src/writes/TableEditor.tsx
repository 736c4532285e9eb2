import { Pencil, Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { commands, type EditableTable, type RowChange, type TableEntry, type TableRow } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Input } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { closing, PickList } from "../controls/PickList";
import { showDialog } from "../dialogs/host";
import { useReply } from "../state/hooks";
import { useSession } from "../state/session";
import { Review } from "./Review";
import { type Cells, RowForm } from "./RowForm";

const MOST_SHOWN = 200;
const ACTIONS = { add: "Add the row", edit: "Change the row", delete: "Delete the row" };

/** A row that is being typed in. A new one has no `row`. */
interface Draft {
  row: TableRow | null;
  cells: Cells;
}

export function showTableEditor(table: TableEntry) {
  void showDialog((close) => <TableEditor entry={table} close={close} />);
}

export function pickTableToEdit() {
  const picks = (useSession.getState().project?.tables ?? [])
    .filter(({ kind }) => kind === "table")
    .map((table) => ({
      group: table.database,
      label: table.name,
      hint: table.badge,
      onPick: () => showTableEditor(table),
    }));
  void showDialog((close) => (
    <Dialog title="Edit the rows of a table" width={480} bare onClose={close}>
      <PickList label="Which table?" picks={closing(picks, close)} />
    </Dialog>
  ));
}

function TableEditor({ entry: { database, name }, close }: { entry: TableEntry; close: () => void }) {
  const [reads, setReads] = useState(0);
  const [search, setSearch] = useState("");
  const [draft, setDraft] = useState<Draft | null>(null);
  const [change, setChange] = useState<RowChange | null>(null);
  const { value: table, failure } = useReply(String(reads), () => commands.editableTable(database, name));
  const showRows = () => {
    setDraft(null);
    setChange(null);
    setReads(reads + 1);
  };
  const stepBack = change && draft ? () => setChange(null) : showRows;
  return (
    <Dialog title={`Rows of ${name}`} width={860} onClose={change || draft ? stepBack : close}>
      <Refusal failure={failure} />
      {!table && !failure && <p className="muted">Reading the rows…</p>}
      {change && (
        <Review
          spec={{ type: "row", database, table: name, change }}
          action={ACTIONS[change.type]}
          onBack={stepBack}
          onDone={showRows}
        />
      )}
      {table && draft && !change && (
        <RowForm
          columns={table.columns}
          cells={draft.cells}
          isNew={!draft.row}
          onChange={(cells) => setDraft({ ...draft, cells })}
          onBack={stepBack}
          onSubmit={() => setChange(changeOf(table, draft))}
        />
      )}
      {table && !draft && !change && (
        <Rows table={table} search={search} onSearch={setSearch} onDraft={setDraft} onChange={setChange} />
      )}
    </Dialog>
  );
}

function changeOf({ columns }: EditableTable, { row, cells: typed }: Draft): RowChange {
  const cells = columns
    .map(({ name }, index) => ({ column: name, text: typed[index] ?? null }))
    .filter(({ text }, index) => text !== (row ? row.cells[index] : ""));
  return row ? { type: "edit", row, cells } : { type: "add", cells };
}

interface RowsProps {
  table: EditableTable;
  search: string;
  onSearch: (text: string) => void;
  onDraft: (draft: Draft) => void;
  onChange: (change: RowChange) => void;
}

function Rows({ table: { columns, rows }, search, onSearch, onDraft, onChange }: RowsProps) {
  const wanted = search.trim().toLowerCase();
  const found = rows.filter(
    ({ cells }) => !wanted || cells.some((text) => text?.toLowerCase().includes(wanted)),
  );
  const alignment = (index: number) => (columns[index]?.category === "number" ? "right" : undefined);
  const total = found.length.toLocaleString("en");
  return (
    <div className="stack">
      <div className="row">
        <Input
          aria-label="Find a row"
          placeholder="Find a row"
          value={search}
          autoFocus
          onChange={onSearch}
        />
        <Button onClick={() => onDraft({ row: null, cells: columns.map(() => "") })}>
          <Plus /> Add a row
        </Button>
      </div>
      <div className="table-rows selectable">
        <table aria-label="Table rows">
          <thead>
            <tr>
              <th aria-label="Actions" />
              {columns.map(({ name }, index) => (
                <th key={name} className={alignment(index)}>
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {found.slice(0, MOST_SHOWN).map((row, place) => (
              <tr key={place}>
                <td>
                  <IconButton
                    icon={Pencil}
                    label={`Edit row ${place + 1}`}
                    onClick={() => onDraft({ row, cells: row.cells })}
                  />
                  <IconButton
                    icon={Trash2}
                    label={`Delete row ${place + 1}`}
                    onClick={() => onChange({ type: "delete", row })}
                  />
                </td>
                {row.cells.map((text, index) => (
                  <td
                    key={index}
                    className={alignment(index)}
                    onDoubleClick={() => onDraft({ row, cells: row.cells })}
                  >
                    {text ?? <i className="muted">NULL</i>}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <p className="hint" role="status">
        {found.length > MOST_SHOWN
          ? `The first ${MOST_SHOWN} of ${total} rows. Search to reach the others.`
          : `${total} ${found.length === 1 ? "row" : "rows"}`}
      </p>
    </div>
  );
}
