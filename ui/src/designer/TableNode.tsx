import type { NodeProps } from "@xyflow/react";
import { X } from "lucide-react";
import { createContext, use } from "react";
import type { CardNodeType } from "../canvas/CardNode";
import { CardTitle } from "../canvas/CardTitle";
import { IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { sendToLibrary } from "./state";

/** The tables that a search finds. With no search, none fades. */
export const LitTables = createContext<ReadonlySet<string> | null>(null);

export function TableNode({ data: { box, target, startJoin, toggleFold } }: NodeProps<CardNodeType>) {
  const isFaded = use(LitTables)?.has(box.card.id) === false;
  const { card, rows } = box;
  const hidden = card.columns.length - rows.length;
  return (
    <div className={classes("card", isFaded && "faded")} role="group" aria-label={`${card.title} card`}>
      <div className="card-header" title={card.description}>
        <CardTitle title={card.title} />
        <span className="card-end">
          {card.columns.some((column) => column.join_key) ? (
            <span className="hint row-count">{card.rows}</span>
          ) : (
            <IconButton
              className="nodrag"
              icon={X}
              label={`Take ${card.title} off the diagram`}
              onClick={() => sendToLibrary({ type: "remove_table", table: card.id })}
            />
          )}
        </span>
      </div>
      {rows.map(({ name, short_type, full_type, comment, join_key }) => (
        <div
          key={name}
          className={classes("card-row nodrag nopan", join_key && "key", name === target && "target")}
        >
          {/* Without a pointer, a relationship is made with the side pane's form. */}
          <button
            type="button"
            className="column-name"
            tabIndex={-1}
            aria-label={`${card.title}.${name}`}
            title={`${full_type}\n${comment}`.trim()}
            onPointerDown={(event) => startJoin({ card: card.id, column: name }, event)}
          >
            <span className="clip">{name}</span>
            <span className="column-type hint clip">{short_type}</span>
          </button>
        </div>
      ))}
      {box.canFold && (
        <button type="button" className="card-footer hint nodrag" onClick={() => toggleFold(card.id)}>
          {hidden > 0 ? `${hidden} more columns` : "Show fewer"}
        </button>
      )}
      {rows.length === 0 && <p className="card-footer hint">No columns known</p>}
    </div>
  );
}
