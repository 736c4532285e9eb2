import { Plus, X } from "lucide-react";
import type { Pair } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { Input } from "../controls/fields";

interface PairRowsProps {
  /** What one row is, such as "Header". */
  noun: string;
  example: Pair;
  isSecret?: boolean;
  pairs: Pair[];
  onChange: (pairs: Pair[]) => void;
}

/** A row for each name and value. */
export function PairRows({ noun, example, isSecret, pairs, onChange }: PairRowsProps) {
  return pairs.map((pair, index) => (
    <div key={index} className="row pair">
      <span className="hint">{noun}</span>
      <Input
        aria-label={`${noun} ${index + 1} name`}
        placeholder={example.name}
        value={pair.name}
        autoFocus={pair.name === ""}
        onChange={(name) => onChange(pairs.with(index, { ...pair, name }))}
      />
      <Input
        aria-label={`${noun} ${index + 1} value`}
        type={isSecret ? "password" : "text"}
        placeholder={example.value}
        value={pair.value}
        onChange={(value) => onChange(pairs.with(index, { ...pair, value }))}
      />
      <IconButton
        icon={X}
        label={`Remove ${noun.toLowerCase()} ${index + 1}`}
        onClick={() => onChange(pairs.toSpliced(index, 1))}
      />
    </div>
  ));
}

export function AddPair({ noun, pairs, onChange }: Omit<PairRowsProps, "example">) {
  return (
    <Button
      look="quiet"
      aria-label={`Add a ${noun.toLowerCase()}`}
      onClick={() => onChange([...pairs, { name: "", value: "" }])}
    >
      <Plus /> {noun}
    </Button>
  );
}
