interface TabStripProps<T> {
  label: string;
  tabs: readonly T[];
  current: T;
  onChange: (tab: T) => void;
}

export function TabStrip<T extends string>({ label, tabs, current, onChange }: TabStripProps<T>) {
  return (
    <div className="tab-strip" role="tablist" aria-label={label}>
      {tabs.map((tab) => (
        <button
          key={tab}
          type="button"
          role="tab"
          aria-selected={tab === current}
          onClick={() => onChange(tab)}
        >
          {tab}
        </button>
      ))}
    </div>
  );
}
