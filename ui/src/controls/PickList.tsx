import { Command } from "cmdk";
import { Search } from "lucide-react";
import { useState } from "react";
import { search } from "./search";

export interface Pick {
  label: string;
  group?: string;
  hint?: string;
  /** Listed after the others, however well it matches. */
  isLastResort?: boolean;
  onPick: () => void;
}

/** A catalog may hold thousands of entries; searching reaches the rest. */
const SHOWN_PER_GROUP = 60;

interface PickListProps {
  label: string;
  picks: Pick[];
  /** With this the owner does the searching, and gives only what it found. */
  onSearch?: (text: string) => void;
  isLoading?: boolean;
  /** What to try when the search finds nothing. */
  advice?: string;
}

/** A searchable list, worked by arrows and Enter. */
export function PickList({
  label,
  picks,
  onSearch,
  isLoading,
  advice = "Try fewer letters.",
}: PickListProps) {
  const [text, setText] = useState("");
  const found = search(picks, onSearch ? "" : text, (pick) => `${pick.label} ${pick.group ?? ""}`.trim());
  const groups = new Map<string, Pick[]>();
  for (const pick of found.toSorted((a, b) => Number(a.isLastResort ?? 0) - Number(b.isLastResort ?? 0))) {
    const members = groups.get(pick.group ?? "") ?? [];
    members.push(pick);
    groups.set(pick.group ?? "", members);
  }
  return (
    <Command className="pick-list" label={label} shouldFilter={false} loop>
      <div className="pick-search row">
        <Search />
        <Command.Input
          className="grow"
          placeholder={label}
          value={text}
          onValueChange={(typed) => {
            setText(typed);
            onSearch?.(typed);
          }}
          autoFocus
        />
      </div>
      <Command.List>
        <Command.Empty className="pick-note hint">
          {isLoading ? "Looking…" : `Nothing matches. ${advice}`}
        </Command.Empty>
        {[...groups].map(([group, members]) => (
          <Command.Group key={group} heading={group ? <span className="heading">{group}</span> : undefined}>
            {members.slice(0, SHOWN_PER_GROUP).map((pick, index) => (
              <Command.Item
                key={`${index}/${pick.label}`}
                value={`${group}/${index}/${pick.label}`}
                className="option"
                onSelect={pick.onPick}
              >
                <span className="grow clip">{pick.label}</span>
                {pick.hint && <span className="hint clip">{pick.hint}</span>}
              </Command.Item>
            ))}
            {members.length > SHOWN_PER_GROUP && (
              <p className="pick-note hint">
                Type to search {onSearch ? "" : members.length - SHOWN_PER_GROUP} more
              </p>
            )}
          </Command.Group>
        ))}
      </Command.List>
    </Command>
  );
}

/** The same picks, each of which first closes what holds the list. */
export function closing(picks: Pick[], close: () => void): Pick[] {
  return picks.map((pick) => ({
    ...pick,
    onPick: () => {
      close();
      pick.onPick();
    },
  }));
}
