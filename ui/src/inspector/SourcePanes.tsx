import { useMemo } from "react";
import type { Language, SqlSpan } from "../bindings";
import { Button } from "../controls/Button";
import { Refusal } from "../controls/Notice";
import { CodeEditor } from "../editor/CodeEditor";
import { LANGUAGES } from "../editor/languages";
import { refusalMarks, tokenMarks } from "../editor/marks";
import { useSqlMarks } from "../editor/useSqlMarks";
import { WRAPPED } from "../editor/wrapping";
import { applyTyped } from "../state/editing";
import { pointAt, usePointing } from "../state/pointing";
import { OUTERMOST, type TabState, updateTab } from "../state/tabs";
import { useView } from "../state/view";

const NAMES: Record<Language, string> = { sql: "SQL", json: "JSON" };

/** What a pane shows and how it is typed in. Only one pane at a time may hold unapplied text. */
function editable({ id, typed, refusal, tenant }: TabState, language: Language, current: string) {
  const own = typed?.language === language ? typed : null;
  const onChange = (text: string) =>
    updateTab(id, () => ({ typed: text === current ? null : { language, text }, refusal: null }));
  // Applied, a preview's SQL would write its tenant's filters into the query.
  const isLocked = own === null && (typed !== null || (language === "sql" && tenant !== null));
  return {
    isTyped: own !== null,
    refusal: own && refusal,
    isLocked,
    props: {
      label: NAMES[language],
      className: "grow",
      value: own?.text ?? current,
      onChange: isLocked ? undefined : onChange,
    },
  };
}

export function SqlPane({ tab }: { tab: TabState }) {
  const { sql } = useView();
  const { isTyped, isLocked, refusal, props } = editable(tab, "sql", sql.text);
  const { path, inSql } = usePointing();
  const typedMarks = useSqlMarks(isTyped ? props.value : "", refusal);
  const lit = useMemo(() => sql.spans.filter((span) => span.path === path), [sql, path]);
  const marks = useMemo(
    () => [...tokenMarks(sql.tokens), ...lit.map(({ from, to }) => ({ from, to, className: "lit-sql" }))],
    [sql, lit],
  );
  return (
    <CodeEditor
      key={String(isLocked)}
      {...props}
      placeholder="The SQL appears here as you build. You can also type or paste a SELECT."
      extensions={WRAPPED}
      marks={isTyped ? typedMarks : marks}
      reveal={isTyped ? refusal?.position?.from : inSql ? undefined : lit[0]?.from}
      onPointAt={(offset) => pointAt(offset === null || isTyped ? null : pathAt(sql.spans, offset), true)}
    />
  );
}

export function JsonPane({ tab }: { tab: TabState }) {
  const { isLocked, refusal, props } = editable(tab, "json", useView().text);
  const marks = useMemo(() => refusalMarks(refusal), [refusal]);
  return (
    <CodeEditor
      key={String(isLocked)}
      {...props}
      extensions={[LANGUAGES.json, WRAPPED]}
      marks={marks}
      reveal={refusal?.position?.from}
    />
  );
}

export function Unapplied({ tab: { id, typed, refusal } }: { tab: TabState }) {
  if (!typed) return null;
  return (
    <div className="unapplied stack tight">
      <Refusal failure={refusal} />
      <div className="row">
        <span className="grow hint">The {NAMES[typed.language]} is edited.</span>
        <Button onClick={() => updateTab(id, () => ({ typed: null, refusal: null }))}>Discard</Button>
        <Button look="primary" onClick={() => void applyTyped(id)}>
          Apply
        </Button>
      </div>
    </div>
  );
}

/** The part whose stretch of SQL is the shortest around an offset, short of the whole query. */
function pathAt(spans: SqlSpan[], offset: number): string | null {
  const around = spans.filter(({ from, to, path }) => from <= offset && offset <= to && path !== OUTERMOST);
  return around.sort((one, other) => one.to - one.from - (other.to - other.from))[0]?.path ?? null;
}
