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
      <ul className="result-types">
        {columns.map((column, index) => (
          <TypeRow key={index} column={column} language={language} />
        ))}
      </ul>
    </section>
  );
}

const TypeRow = memo(function TypeRow({ column, language }: { column: ColumnType; language: Language }) {
  return (
    <li className="fact selectable" {...usePointer(column.path)}>
      <span className="clip" title={column.name}>
        {column.name}
      </span>
      {[column.clickhouse, column[language]].map((type, index) => (
        <span key={index} className="mono muted type" title={type ?? undefined}>
          {type === null ? "…" : withBreaks(type)}
        </span>
      ))}
    </li>
  );
});

/** Lets a long type wrap after an opening bracket. */
function withBreaks(type: string) {
  return type.split(/(?<=[(<])/).flatMap((part, index) => [part, <wbr key={index} />]);
}
