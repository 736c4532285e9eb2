import { commands, type LoadColumn, type LoadPreview } from "../bindings";
import { classes } from "../controls/classes";
import { Checkbox, Select } from "../controls/fields";
import { askText } from "../dialogs/ask";
import { report } from "../state/failure";
import type { SettingsProps } from "./ReadingOptions";

/** Wide files show fewer rows, so that the dialog stays quick. */
const MOST_CELLS = 4000;

const [AUTOMATIC, OTHER] = ["Automatic", "Other…"];

interface ColumnsProps extends SettingsProps {
  preview: LoadPreview;
  isOutdated: boolean;
}

export function Columns({ preview: { columns, rows }, isOutdated, ...settings }: ColumnsProps) {
  return (
    <div className="load-columns" role="region" aria-label="First rows" aria-busy={isOutdated} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.name} scope="col">
                <Heading column={column} {...settings} />
              </th>
            ))}
          </tr>
        </thead>
        <tbody className="selectable">
          {rows.slice(0, Math.ceil(MOST_CELLS / columns.length)).map((row, line) => (
            <tr key={line}>
              {columns.map(({ category, is_skipped }, index) => (
                <td
                  key={index}
                  className={classes(
                    "clip",
                    category === "number" && "right",
                    is_skipped && "skipped",
                    row[index] === null && "absent",
                  )}
                >
                  {row[index] ?? "NULL"}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Heading({ column, settings, onChange }: SettingsProps & { column: LoadColumn }) {
  const { name, data_type, types } = column;
  const untyped = settings.filter(({ option, value }) => option !== "type" || !value.startsWith(`${name}=`));
  const kept = settings.filter(({ option, value }) => option !== "skip-column" || value !== name);
  const setType = async (type: string) => {
    const setting = { option: "type", value: `${name}=${type}`, label: type };
    await commands.checkLoadSetting(setting);
    onChange([...untyped, setting]);
  };
  const pick = (type: string) => {
    if (type === AUTOMATIC) return onChange(untyped);
    const question = {
      title: `Type of ${name}`,
      label: "ClickHouse type",
      initial: data_type,
      action: "Use it",
    };
    report(type === OTHER ? askText({ ...question, submit: setType }) : setType(type));
  };
  const offered = [data_type, ...(untyped.length < settings.length ? [AUTOMATIC] : []), ...types, OTHER];
  return (
    <div className="stack tight" style={{ minWidth: `${Math.min(data_type.length, 32) * 7 + 36}px` }}>
      <Checkbox
        label={name}
        checked={kept.length === settings.length}
        onChange={(isKept) =>
          onChange(isKept ? kept : [...kept, { option: "skip-column", value: name, label: name }])
        }
      />
      {types.length === 0 || column.is_skipped ? (
        <span className="load-type hint clip" title={data_type}>
          {column.is_skipped ? "Left out" : data_type}
        </span>
      ) : (
        <Select
          label={`Type of ${name}`}
          value={data_type}
          choices={offered.map((type) => ({ value: type, label: type }))}
          onChange={pick}
        />
      )}
    </div>
  );
}
