import { ReactFlowProvider } from "@xyflow/react";
import { Network, Plus } from "lucide-react";
import type { Diagram } from "../bindings";
import { Board } from "../canvas/Board";
import { Button } from "../controls/Button";
import { Empty } from "../controls/Notice";
import { closing, PickList } from "../controls/PickList";
import { Popover } from "../controls/Popover";
import { search } from "../controls/search";
import { Lines } from "./Lines";
import { found } from "./SidePane";
import { editLibrary, sendToLibrary, showSide, useDesigner } from "./state";
import { LitTables, TableNode } from "./TableNode";

const NODE_TYPES = { card: TableNode };
/** A diagram of more tables than this is better begun with a few. */
const MOST_AT_ONCE = 40;

export function DiagramCanvas({ diagram }: { diagram: Diagram }) {
  const lit = useLit(diagram);
  if (diagram.cards.length === 0) return <EmptyDiagram diagram={diagram} />;
  return (
    <ReactFlowProvider>
      <LitTables value={lit?.tables ?? null}>
        <Board
          label="Diagram"
          className="diagram"
          cards={diagram.cards}
          nodeTypes={NODE_TYPES}
          allowsLoops
          tools={<AddTable tables={diagram.other_tables} />}
          onConnect={(from, to) => sendToLibrary({ type: "draw", from, to })}
          onMove={(table, position) => editLibrary({ type: "move_table", table, position })}
          onArrange={() => editLibrary({ type: "arrange" })}
        >
          {(boxes) => <Lines relationships={diagram.relationships} boxes={boxes} lit={lit?.links ?? null} />}
        </Board>
      </LitTables>
    </ReactFlowProvider>
  );
}

/** The links of the relationship being edited, or what the search finds. */
function useLit(diagram: Diagram) {
  const { side, search: text } = useDesigner();
  const chosen = diagram.relationships.find(({ spec }) => side.type === "saved" && spec.name === side.name);
  if (chosen) return { links: new Set(chosen.links), tables: null };
  if (side.type !== "list" || !text.trim()) return null;
  const matches = found(diagram, text);
  const named = search(diagram.cards, text, (card) => card.title).map((card) => card.id);
  return {
    links: new Set(matches.flatMap((match) => match.links)),
    tables: new Set([...named, ...matches.flatMap((match) => match.tables)]),
  };
}

function AddTable({ tables }: { tables: string[] }) {
  const add = (tables: string[]) => () => sendToLibrary({ type: "add_tables", tables });
  const picks = tables.map((label) => ({ label, onPick: add([label]) }));
  if (tables.length > 1 && tables.length <= MOST_AT_ONCE)
    picks.unshift({ label: "Every table", onPick: add(tables) });
  const trigger = (
    <Button disabled={tables.length === 0}>
      <Plus /> Add a table
    </Button>
  );
  return (
    <Popover label="Add a table" trigger={trigger} side="bottom" align="end">
      {(close) => <PickList label="Find a table" picks={closing(picks, close)} />}
    </Popover>
  );
}

function EmptyDiagram({ diagram }: { diagram: Diagram }) {
  return (
    <section className="canvas dotted" aria-label="Diagram">
      <Empty icon={Network} title={`The library ${diagram.library} is empty`}>
        <p>
          A relationship is a join with a name, drawn once and offered in every query. Let Tenon look for them
          in the data, or add tables and drag a column onto the one it refers to.
        </p>
        <div className="row">
          <Button look="primary" onClick={() => showSide({ type: "suggestions" })}>
            Suggest relationships
          </Button>
          <AddTable tables={diagram.other_tables} />
        </div>
      </Empty>
    </section>
  );
}
