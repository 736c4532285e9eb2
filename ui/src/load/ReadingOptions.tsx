import { X } from "lucide-react";
import type { LoadOption, LoadSetting } from "../bindings";
import { Button } from "../controls/Button";
import { Field, Select } from "../controls/fields";

/** These are shown on their columns. */
const OF_COLUMNS = ["type", "skip-column"];

export interface SettingsProps {
  settings: LoadSetting[];
  onChange: (settings: LoadSetting[]) => void;
}

export function ReadingOptions({ options, settings, onChange }: SettingsProps & { options: LoadOption[] }) {
  const others = settings.filter(
    ({ option }) => !OF_COLUMNS.includes(option) && !options.some((listed) => listed.option === option),
  );
  return (
    <>
      <div className="row">
        {options.map((option) => (
          <OptionSelect key={option.option} {...option} settings={settings} onChange={onChange} />
        ))}
      </div>
      {others.length > 0 && (
        <div className="row wrap">
          {others.map((setting, index) => (
            <Button
              key={index}
              look="quiet"
              className="load-choice"
              aria-label={`Undo: ${setting.label}`}
              onClick={() => onChange(settings.filter((other) => other !== setting))}
            >
              {setting.label} <X />
            </Button>
          ))}
        </div>
      )}
    </>
  );
}

function OptionSelect({ option, label, choices, settings, onChange }: SettingsProps & LoadOption) {
  const set = settings.findLast((setting) => setting.option === option);
  // A remark may have offered a value that the list lacks.
  const listed = set && !choices.some(({ value }) => value === set.value) ? [set, ...choices] : choices;
  const pick = (value: string | null) =>
    onChange([
      ...settings.filter((setting) => setting.option !== option),
      ...listed.filter((choice) => choice.value === value),
    ]);
  return (
    <Field label={label}>
      <Select<string | null>
        label={label}
        value={set?.value ?? null}
        choices={[{ value: null, label: "Automatic" }, ...listed]}
        onChange={pick}
      />
    </Field>
  );
}
