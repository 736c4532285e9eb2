import { memo, useState } from "react";
import type { ColumnType, Failure } from "../bindings";
import { Button } from "../controls/Button";
import { Refusal } from "../controls/Notice";
import { usePointer } from "../state/pointing";
import { useProject, useView } from "../state/view";

const LANGUAGES = [
  { value: "typescript", short: "TS", label: "TypeScript types" },
  { value: "rust", short: "Rust", label: "Rust types" },
] as const;
type Language = (typeof LANGUAGES)[number]["value"];

export function ResultTypes({ failure }: { failure: Failure | null }) {
  const { columns, confirmed, runnable } = useView();
  // Without a connection, the banner already says why.
  const isConnected = useProject().connection.status.type === "connected";
  const [language, setLanguage] = useState<Language>("typescript");
  return (
    <section className="facts" aria-label="Result types">
      <div className="row">
        <h2 className="heading grow clip">Result types{confirmed && runnable && " · confirmed"}</h2>
        {LANGUAGES.map(({ value, short, label }) => (
          <Button
            key={value}
            look="quiet"
            className="small"
            aria-label={label}
            aria-pressed={language === value}
            onClick={() => setLanguage(value)}
          >
            {short}
          </Button>
        ))}
      </div>
      {failure && isConnected && (
        <div className="facts-text">
          <Refusal failure={failure} />
        </div>
      )}
      {columns.length === 0 && (
        <p className="facts-text muted">
          Each column of the result is listed here, with its type in ClickHouse and in your code.
        </p>
      )}
      <table className="result-types">
        <tbody>
          {columns.map((column, index) => (
            <TypeRow key={index} column={column} language={language} />
          ))}
        </tbody>
      </table>
    </section>
  );
}

const TypeRow = memo(function TypeRow({ column, language }: { column: ColumnType; language: Language }) {
  return (
    <tr className="selectable" {...usePointer(column.path)}>
      <th scope="row">
        <div className="clip" title={column.name}>
          {column.name}
        </div>
      </th>
      {[column.clickhouse, column[language]].map((type, index) => (
        <td key={index}>
          <div className="mono muted" title={type ?? undefined}>
            {type === null ? "…" : withBreaks(type)}
          </div>
        </td>
      ))}
    </tr>
  );
});

/** Lets a long type wrap after an opening bracket. */
function withBreaks(type: string) {
  return type.split(/(?<=[(<])/).flatMap((part, index) => [part, <wbr key={index} />]);
}
