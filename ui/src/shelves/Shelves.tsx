import type { ReactNode } from "react";
import type { ClauseChip } from "../bindings";
import { Button } from "../controls/Button";
import { Popover } from "../controls/Popover";
import { send } from "../state/editing";
import { useView } from "../state/view";
import { Chip } from "./Chip";
import { CLAUSES_WIDTH, ClausesForm } from "./ClausesForm";
import { Filters } from "./Filters";
import { Named } from "./Named";
import { Outputs } from "./Outputs";
import { Sorts } from "./Sorts";

export function Shelves() {
  const { shelves, clauses, canvas } = useView();
  const hasOutputs = shelves.columns.length + shelves.measures.length > 0;
  return (
    <section className="shelves" aria-label="Shelves">
      {shelves.named.length > 0 && (
        <Shelf label="With">
          <Named chips={shelves.named} />
        </Shelf>
      )}
      {canvas.combine === null && (
        <>
          <Shelf label="Filter">
            <Filters chips={shelves.filters} place={{ type: "shelf" }} addLabel="Add a filter" />
          </Shelf>
          <Shelf label={shelves.grouped ? "Group by" : "Columns"}>
            {!hasOutputs && canvas.cards.length > 0 && <span className="muted">every column</span>}
            <Outputs chips={shelves.columns} kind="column" />
          </Shelf>
          <Shelf label="Measure">
            <Outputs chips={shelves.measures} kind="measure" />
          </Shelf>
        </>
      )}
      <Shelf label="Sort">
        <Sorts chips={shelves.sorts} />
        <span className="shelf-more">
          {clauses.chips.map((chip) => (
            <Clause key={chip.path} chip={chip} />
          ))}
          <Popover label="Limit" side="bottom" align="end" trigger={<Button look="quiet">Limit</Button>}>
            {(close) => <ClausesForm onlyLimit close={close} />}
          </Popover>
          <Popover
            label="More clauses"
            side="left"
            width={CLAUSES_WIDTH}
            trigger={<Button look="quiet">More clauses</Button>}
          >
            {(close) => <ClausesForm close={close} />}
          </Popover>
          <Button
            look="quiet"
            title="Query the result of this query"
            disabled={canvas.cards.length === 0}
            onClick={() => send({ type: "add_stage" })}
          >
            Add a stage
          </Button>
        </span>
      </Shelf>
    </section>
  );
}

function Shelf({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div className="shelf" role="group" aria-label={label}>
      <span className="shelf-label muted">{label}</span>
      <div className="row wrap grow">{children}</div>
    </div>
  );
}

function Clause({ chip }: { chip: ClauseChip }) {
  const onlyLimit = /\.(limit|offset|with_ties)$/.test(chip.path);
  return (
    <Chip
      chip={{ ...chip, sentence: [{ text: chip.text, style: "plain" }] }}
      tone="plain"
      width={onlyLimit ? undefined : CLAUSES_WIDTH}
    >
      {(close) => <ClausesForm onlyLimit={onlyLimit} close={close} />}
    </Chip>
  );
}
