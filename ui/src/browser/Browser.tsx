import { useVirtualizer } from "@tanstack/react-virtual";
import { useCallback, useMemo, useRef, useState } from "react";
import type { ProjectProblem } from "../bindings";
import { Input } from "../controls/fields";
import { Message, Notice } from "../controls/Notice";
import { toggled } from "../controls/toggled";
import { showPalette } from "../shell/Palette";
import { useProject } from "../state/view";
import { entriesOf } from "./entries";
import { EntryLine } from "./EntryLine";

const LINE_HEIGHT = 26;
const HEADING_HEIGHT = 38;

export function Browser() {
  const project = useProject();
  const [text, setText] = useState("");
  const [opened, setOpened] = useState<ReadonlySet<string>>(new Set());
  const entries = useMemo(() => entriesOf(project, text, opened), [project, text, opened]);
  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: entries.length,
    getScrollElement: () => scroller.current,
    estimateSize: (index) => (entries[index]?.type === "heading" ? HEADING_HEIGHT : LINE_HEIGHT),
    // A new function tells the list that its heights may have changed.
    getItemKey: useCallback((index: number) => `${index}/${entries[index]?.type}`, [entries]),
    overscan: 10,
  });
  const toggle = (database: string) => setOpened(toggled(opened, database));
  return (
    <nav className="pane browser" aria-label="Schema">
      <div className="browser-search">
        <Input
          aria-label="Search the schema"
          placeholder="Search"
          value={text}
          onChange={setText}
          onKeyDown={({ key }) => {
            if (key === "Escape") setText("");
            if (key === "Enter") scroller.current?.querySelector<HTMLElement>(".entry-main")?.click();
          }}
        />
        <button
          type="button"
          className="hint"
          aria-label="Command palette"
          title="Command palette"
          onClick={showPalette}
        >
          <kbd>Ctrl+K</kbd>
        </button>
      </div>
      <div ref={scroller} className="grow browser-list">
        <ul style={{ height: list.getTotalSize() }}>
          {list.getVirtualItems().map(({ key, index, start, size }) => (
            <li key={key} style={{ top: start, height: size }}>
              {entries[index] && <EntryLine entry={entries[index]} onToggle={toggle} />}
            </li>
          ))}
        </ul>
      </div>
      <BrokenFiles problems={project.problems} />
    </nav>
  );
}

function BrokenFiles({ problems }: { problems: ProjectProblem[] }) {
  if (problems.length === 0) return null;
  return (
    <section className="broken-files stack tight" aria-label="Could not be read">
      <h2 className="heading">Could not be read</h2>
      {problems.map(({ subject, line, message }, index) => (
        <Notice key={index} tone="error">
          <strong>{line === null ? subject : `${subject}, line ${line}`}</strong>
          <br />
          <Message text={message} />
        </Notice>
      ))}
    </section>
  );
}
