import { ChevronDown, ChevronRight, Columns3, Ellipsis, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { commands, type QueryEntry, type TableEntry } from "../bindings";
import { addSource } from "../canvas/AddSource";
import { Button, IconButton } from "../controls/Button";
import { Menu, MenuItem } from "../controls/Menu";
import { Refusal } from "../controls/Notice";
import { Popover } from "../controls/Popover";
import { showLoad } from "../load/Load";
import { send } from "../state/editing";
import { report } from "../state/failure";
import { deleteQuery, openQuery, renameQuery } from "../state/files";
import { useReply } from "../state/hooks";
import { useTabs } from "../state/tabs";
import { showTableEditor } from "../writes/TableEditor";
import type { Entry } from "./entries";

export function EntryLine({ entry, onToggle }: { entry: Entry; onToggle: (database: string) => void }) {
  switch (entry.type) {
    case "heading":
      if (entry.folded === undefined) return <h2 className="heading clip">{entry.text}</h2>;
      return (
        <button
          type="button"
          className="heading row"
          aria-expanded={!entry.folded}
          aria-label={`Database ${entry.text}`}
          onClick={() => onToggle(entry.text)}
        >
          <span className="grow clip">{entry.text}</span>
          {entry.folded ? <ChevronRight /> : <ChevronDown />}
        </button>
      );
    case "hint":
      return <p className="entry-hint hint clip">{entry.text}</p>;
    case "load":
      return (
        <div className="entry">
          <button
            type="button"
            className="entry-main row muted"
            title="Ctrl+O"
            onClick={() => report(showLoad())}
          >
            <Plus /> Load a file…
          </button>
        </div>
      );
    case "table":
      return <TableLine table={entry.table} />;
    case "query":
      return <QueryLine query={entry.query} />;
    case "relationship": {
      const { name, badge, route, description, edit } = entry.relationship;
      return (
        <Line
          verb="Join by"
          name={name}
          badge={badge}
          title={`${route}\n${description}`}
          onClick={() => send(edit)}
        />
      );
    }
  }
}

interface LineProps {
  verb: string;
  name: string;
  badge?: string;
  title: string;
  isCurrent?: boolean;
  onClick: () => void;
  /** A second button, shown in place of the badge while the line is in use. */
  children?: ReactNode;
}

function Line({ verb, name, badge, title, isCurrent, onClick, children }: LineProps) {
  return (
    <div className="entry" aria-current={isCurrent}>
      <button
        type="button"
        className="entry-main row"
        aria-label={`${verb} ${name}`}
        title={title.trim() || name}
        onClick={onClick}
      >
        <span className="grow clip">{name}</span>
        <span className="hint">{badge}</span>
      </button>
      {children}
    </div>
  );
}

function TableLine({ table }: { table: TableEntry }) {
  const { name, badge, engine, comment, edit } = table;
  return (
    <Line verb="Add" name={name} badge={badge} title={`${engine}\n${comment}`} onClick={() => send(edit)}>
      <Popover
        label={`Columns of ${name}`}
        trigger={<IconButton icon={Columns3} label={`Columns of ${name}`} />}
        width={380}
      >
        {(close) => <TableColumns table={table} close={close} />}
      </Popover>
    </Line>
  );
}

function TableColumns({ table, close }: { table: TableEntry; close: () => void }) {
  const { database, name, engine, comment } = table;
  const editRows = () => {
    close();
    showTableEditor(table);
  };
  const { value: columns = [], failure } = useReply(`${database}.${name}`, () =>
    commands.tableColumns(database, name),
  );
  return (
    <div className="stack tight selectable">
      <p className="row">
        <strong>{name}</strong> <span className="hint grow">{engine}</span>
        {table.kind === "table" && (
          <Button look="link" onClick={editRows}>
            Edit rows…
          </Button>
        )}
      </p>
      {comment && <p className="muted">{comment}</p>}
      <hr className="divider" />
      <Refusal failure={failure} />
      {columns.map((column) => (
        <div key={column.name}>
          <div className="row table-column">
            <span>{column.name}</span>
            {column.sorting_key && <span className="badge">SORTING KEY</span>}
            <span className="mono muted grow clip" title={column.full_type}>
              {column.full_type}
            </span>
          </div>
          <p className="hint">{column.comment}</p>
        </div>
      ))}
    </div>
  );
}

function QueryLine({ query: { name, summary } }: { query: QueryEntry }) {
  const isCurrent = useTabs(({ tabs, activeId }) =>
    tabs.some((tab) => tab.id === activeId && tab.name === name),
  );
  return (
    <Line
      verb="Open"
      name={name}
      title={summary}
      isCurrent={isCurrent}
      onClick={() => report(openQuery(name))}
    >
      <Menu trigger={<IconButton icon={Ellipsis} label={`More for ${name}`} />}>
        {!isCurrent && (
          <MenuItem label="Add to the canvas" onSelect={() => send(addSource({ type: "saved", name }))} />
        )}
        <MenuItem label="Rename…" onSelect={() => report(renameQuery(name))} />
        <MenuItem label="Delete…" onSelect={() => report(deleteQuery(name))} />
      </Menu>
    </Line>
  );
}
