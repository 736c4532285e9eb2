import type { ProjectView, QueryEntry, RelationshipEntry, TableEntry } from "../bindings";
import { search } from "../controls/search";

export type Entry =
  | { type: "heading"; text: string; folded?: boolean }
  | { type: "hint"; text: string }
  | { type: "load" }
  | { type: "table"; table: TableEntry }
  | { type: "query"; query: QueryEntry }
  | { type: "relationship"; relationship: RelationshipEntry };

/** The browser's lines. Other databases are folded until opened or searched. */
export function entriesOf(project: ProjectView, text: string, opened: ReadonlySet<string>): Entry[] {
  const isSearch = text.trim() !== "";
  const section = (heading: string, entries: Entry[], whenEmpty?: string): Entry[] => {
    if (entries.length > 0) return [{ type: "heading", text: heading }, ...entries];
    return whenEmpty && !isSearch ? section(heading, [{ type: "hint", text: whenEmpty }]) : [];
  };

  const [own, views, databases] = [[] as Entry[], [] as Entry[], new Map<string, Entry[]>()];
  for (const table of search(project.tables, text, ({ name, foreign, database }) =>
    foreign ? `${name} ${database}` : name,
  )) {
    if (table.foreign && !databases.has(table.database)) databases.set(table.database, []);
    const list = table.foreign ? databases.get(table.database) : table.kind === "table" ? own : views;
    list?.push({ type: "table", table });
  }
  const queries = search(project.queries, text, ({ name, tags }) => [name, ...tags].join(" "));
  const relationships = search(project.relationships, text, ({ name }) => name);
  const noTables = { pending: "Connecting…", connected: "None in this database", failed: "Not connected" };

  const entries = [
    ...section("Tables", own, noTables[project.connection.status.type]),
    ...(isSearch || project.connection.status.type !== "connected" ? [] : [{ type: "load" } as const]),
    ...section("Views and dictionaries", views),
    ...section(
      "Queries",
      queries.map((query) => ({ type: "query", query })),
      "Save one with Ctrl+S",
    ),
    ...section(
      "Relationships",
      relationships.map((relationship) => ({ type: "relationship", relationship })),
      "Save a join to reuse it",
    ),
    ...[...databases].flatMap(([database, tables]): Entry[] => {
      const folded = !isSearch && !opened.has(database);
      return [{ type: "heading", text: database, folded }, ...(folded ? [] : tables)];
    }),
  ];
  return entries.length > 0 ? entries : [{ type: "hint", text: "Nothing matches" }];
}
