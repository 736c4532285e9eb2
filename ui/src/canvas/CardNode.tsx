import type { Node, NodeProps } from "@xyflow/react";
import { ChevronRight, Ellipsis, Maximize2 } from "lucide-react";
import { memo, type PointerEvent } from "react";
import type { Card, CardColumn, CardKind, ColumnId } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { Popover } from "../controls/Popover";
import { EDITOR_WIDTH } from "../shelves/Chip";
import { hasError, ProblemSign } from "../shelves/Problems";
import { send } from "../state/editing";
import { usePointer } from "../state/pointing";
import { openInner } from "../state/running";
import { CardEditor } from "./CardEditor";
import { CardTitle } from "./CardTitle";
import { ColumnMenu } from "./ColumnMenu";
import type { Box } from "./geometry";

type StartJoin = (from: ColumnId, event: PointerEvent) => void;

export type CardNodeType = Node<
  {
    box: Box;
    /** The column that a dragged join would land on. */
    target: string | null;
    startJoin: StartJoin;
    toggleFold: (card: string) => void;
  },
  "card"
>;

const KIND_LABELS: Partial<Record<CardKind, string>> = {
  view: "view",
  dictionary: "dictionary",
  saved: "saved",
  function: "function",
  array: "array",
};

export const CardNode = memo(function CardNode({ data }: NodeProps<CardNodeType>) {
  const { box, target, startJoin, toggleFold } = data;
  const { card, rows } = box;
  const hidden = card.columns.length - rows.length;
  const state = card.unjoined ? "unjoined" : hasError(card.problems) && "broken";
  return (
    <div className={classes("card", state)} role="group" aria-label={`${card.title} card`}>
      <Header card={card} />
      {rows.map((column) => (
        <ColumnRow
          key={column.name}
          card={card.id}
          title={card.title}
          isBranch={card.kind === "branch"}
          column={column}
          isTarget={column.name === target}
          startJoin={startJoin}
        />
      ))}
      {box.canFold && (
        <button type="button" className="card-footer hint nodrag" onClick={() => toggleFold(card.id)}>
          {hidden > 0 ? `${hidden} more columns` : "Show fewer"}
        </button>
      )}
      {rows.length === 0 && (
        <p className="card-footer hint">
          {card.opens ? "Empty. Open it to add a table." : "No columns known"}
        </p>
      )}
      {card.unjoined && <JoinTip card={card} />}
    </div>
  );
});

/** How to join a card: by a relationship that fits, or by hand. */
function JoinTip({ card }: { card: Card }) {
  const known = card.problems
    .flatMap(({ fixes }) => fixes)
    .find(({ edit }) => edit.type !== "set_join" && edit.type !== "remove_card");
  return (
    <p className="card-tip hint">
      {known && (
        <Button look="link" className="nodrag" onClick={() => send(known.edit)}>
          {known.label}
        </Button>
      )}
      {known ? "or drag a column to another card" : "Drag a column to another card to join"}
    </p>
  );
}

function Header({ card }: { card: Card }) {
  const { opens } = card;
  const trigger = (
    <IconButton className="card-menu nodrag" icon={Ellipsis} label={`Options of ${card.title}`} />
  );
  return (
    <div
      className="card-header"
      title={card.problems[0]?.message ?? card.description}
      onDoubleClick={({ currentTarget, target }) =>
        opens && currentTarget.contains(target as Element) && openInner(opens)
      }
      {...usePointer(card.path)}
    >
      {!card.unjoined && <ProblemSign problems={card.problems} />}
      <CardTitle title={card.title} />
      {card.alias && <span className="card-alias clip">{card.alias}</span>}
      {card.is_final && <span className="badge">FINAL</span>}
      {card.sample && <span className="badge">SAMPLE</span>}
      <span className="card-end">
        {opens ? (
          <IconButton
            className="nodrag"
            icon={Maximize2}
            label={`Open ${card.title}`}
            onClick={() => openInner(opens)}
          />
        ) : (
          <span className="card-rows hint">{card.rows ?? KIND_LABELS[card.kind]}</span>
        )}
        <Popover label={`Options of ${card.title}`} trigger={trigger}>
          {(close) => <CardEditor card={card} close={close} />}
        </Popover>
      </span>
    </div>
  );
}

interface ColumnRowProps {
  card: string;
  title: string;
  isBranch: boolean;
  column: CardColumn;
  isTarget: boolean;
  startJoin: StartJoin;
}

const ColumnRow = memo(function ColumnRow(props: ColumnRowProps) {
  const { card, title, isBranch, column, isTarget, startJoin } = props;
  const id = { card, column: column.name };
  const label = `${title}.${column.name}`;
  const words = (
    <>
      <span className="clip">{column.name}</span>
      {column.expandable && <ChevronRight />}
      <span className="column-type hint clip">{column.short_type}</span>
    </>
  );
  if (isBranch)
    return (
      <div className="card-row">
        <span className="column-name">{words}</span>
      </div>
    );

  const trigger = (
    <button
      type="button"
      className="column-name"
      aria-label={label}
      title={[column.full_type, column.comment].join("\n").trim()}
      onPointerDown={(event) => startJoin(id, event)}
    >
      {words}
    </button>
  );
  return (
    <div className={classes("card-row nodrag nopan", column.join_key && "key", isTarget && "target")}>
      <input
        className="tick"
        type="checkbox"
        aria-label={`Show ${label}`}
        checked={column.selected}
        onChange={() => send({ type: "toggle_column", column: id })}
      />
      <Popover label={label} trigger={trigger} width={EDITOR_WIDTH}>
        {(close) => <ColumnMenu id={id} column={column} close={close} />}
      </Popover>
    </div>
  );
});
