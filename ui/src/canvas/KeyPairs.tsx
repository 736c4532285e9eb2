import { X } from "lucide-react";
import { useState } from "react";
import type { Card, ColumnId, Edge, KeyPair } from "../bindings";
import { AddLine, IconButton } from "../controls/Button";
import { Select } from "../controls/fields";
import { useView } from "../state/view";

export function KeyPairs({ edge, onChange }: { edge: Edge; onChange: (keys: KeyPair[]) => void }) {
  const { cards } = useView().canvas;
  const { keys } = edge;
  // A new pair is sent once both of its sides are chosen, and shows until the edge has it.
  const [adding, setAdding] = useState<{ at: number; pair: Partial<KeyPair> } | null>(null);
  const pairs: Partial<KeyPair>[] = adding?.at === keys.length ? [...keys, adding.pair] : keys;
  const joined = cards.filter((card) => card.id === edge.to);
  const others = cards.filter((card) => card.id !== edge.to && !card.unjoined);

  const set = (index: number, pair: Partial<KeyPair>) => {
    const { left, right } = pair;
    if (index === keys.length) setAdding({ at: index, pair });
    if (left && right) onChange(keys.toSpliced(index, 1, { left, right }));
  };
  const remove = (index: number) => {
    setAdding(null);
    if (index < keys.length) onChange(keys.toSpliced(index, 1));
  };
  return (
    <div className="stack tight" role="group" aria-label="Keys">
      {pairs.map((pair, index) => (
        <div key={index} className="row">
          <ColumnSelect
            label={`Left key ${index + 1}`}
            cards={others}
            value={pair.left}
            onChange={(left) => set(index, { ...pair, left })}
          />
          <span className="muted">=</span>
          <ColumnSelect
            label={`Right key ${index + 1}`}
            cards={joined}
            value={pair.right}
            onChange={(right) => set(index, { ...pair, right })}
          />
          <IconButton icon={X} label={`Remove key pair ${index + 1}`} onClick={() => remove(index)} />
        </div>
      ))}
      {pairs === keys && (
        <AddLine label="Add a key pair" onClick={() => setAdding({ at: keys.length, pair: {} })} />
      )}
    </div>
  );
}

interface ColumnSelectProps {
  label: string;
  cards: Card[];
  value?: ColumnId;
  onChange: (column: ColumnId | undefined) => void;
}

function ColumnSelect({ label, cards, value, onChange }: ColumnSelectProps) {
  const choices = cards.flatMap((card) =>
    card.columns.map(({ name }) => ({ value: { card: card.id, column: name }, label: `${card.id}.${name}` })),
  );
  const current = choices.find(
    (choice) => choice.value.card === value?.card && choice.value.column === value.column,
  );
  return (
    <Select<ColumnId | undefined>
      label={label}
      value={current?.value}
      choices={current ? choices : [{ value: undefined, label: "Choose…" }, ...choices]}
      onChange={onChange}
    />
  );
}
