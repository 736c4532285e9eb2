import type { EditableColumn } from "../bindings";
import { Button } from "../controls/Button";
import { Actions, Checkbox, Form, TextArea } from "../controls/fields";
import { ValueInput } from "../values/ValueInput";

export type Cells = (string | null)[];

interface RowFormProps {
  columns: EditableColumn[];
  cells: Cells;
  isNew: boolean;
  onChange: (cells: Cells) => void;
  onBack: () => void;
  onSubmit: () => void;
}

export function RowForm({ columns, cells, isNew, onChange, onBack, onSubmit }: RowFormProps) {
  return (
    <Form onSubmit={onSubmit}>
      <div className="row-form">
        {columns.map(({ name, short_type, input, is_nullable }, index) => {
          const text = cells[index] ?? null;
          const set = (text: string | null) => onChange(cells.with(index, text));
          return (
            <div key={name}>
              <span className="clip" title={name}>
                {name} <span className="hint mono">{short_type}</span>
              </span>
              {text?.includes("\n") ? (
                <TextArea aria-label={name} value={text} onChange={set} />
              ) : (
                <ValueInput
                  label={name}
                  input={input}
                  values={[text ?? ""]}
                  autoFocus={index === 0}
                  onChange={([typed = ""]) => set(typed)}
                />
              )}
              <span>
                {is_nullable && (
                  <Checkbox
                    label="NULL"
                    checked={text === null}
                    onChange={(isNull) => set(isNull ? null : "")}
                  />
                )}
              </span>
            </div>
          );
        })}
      </div>
      {isNew && <p className="hint">A column that is left empty takes its default.</p>}
      <Actions>
        <Button onClick={onBack}>Back</Button>
        <Button look="primary" type="submit">
          Preview
        </Button>
      </Actions>
    </Form>
  );
}
