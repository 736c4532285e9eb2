import type { Viewport } from "@xyflow/react";
import { create } from "zustand";
import type { Document, Failure, ParameterValue, Progress, RunResult, Tab, Typed, View } from "../bindings";
import { begin, type History } from "./history";

export const OUTERMOST = "query";

export const RESULT_PANES = ["Table", "Chart", "Plan", "History"] as const;
export type ResultPane = (typeof RESULT_PANES)[number];

export type Snapshot = Pick<Document, "text" | "focus">;

export type Run = {
  id: number;
  /** What was asked, to tell when the rows no longer match the query. */
  question: string;
  /** The id of the page that has been asked for to follow these rows. */
  turning?: number;
} & (
  | { status: "running"; progress: Progress | null }
  | { status: "done"; result: RunResult }
  | { status: "failed"; failure: Failure }
);

export interface TabState {
  id: number;
  name: string | null;
  /** The tenant that it previews as. */
  tenant: string | null;
  /** Where it came from, if a drill opened it. */
  title: string | null;
  /** What it is called until it is saved. */
  untitled: string;
  savedText: string | null;
  /** The file's text, if it changed while the tab had unsaved changes. */
  theirs: string | null;
  history: History<Snapshot>;
  view: View | null;
  /** Why there is no view, or why the server has not confirmed it. */
  failure: Failure | null;
  values: ParameterValue[];
  /** Text in the SQL or JSON pane that has not been applied, and why it was refused. */
  typed: Typed | null;
  refusal: Failure | null;
  /** By focus, so that previewing a subquery keeps the outer query's rows. */
  runs: Record<string, Run>;
  /** Until one is chosen, the chart if the query has one, and else the table. */
  pane: ResultPane | null;
  wantsExtremes: boolean;
  /** Whether the result has the canvas's room too. */
  isRoomy: boolean;
  /** By focus, where the user has put the canvas. Changed in place, so that panning renders nothing else. */
  viewports: Map<string, Viewport | undefined>;
}

export const useTabs = create<{ tabs: TabState[]; activeId: number }>(() => ({ tabs: [], activeId: 0 }));

export const BLANK_TAB: Tab = {
  document: { text: "", focus: OUTERMOST, name: null },
  saved_text: null,
  values: [],
  typed: null,
};

let lastId = 0;

export function fromStored(stored: Tab, others: TabState[]): TabState {
  const {
    document: { name, tenant = null, ...snapshot },
    saved_text,
    values,
    typed,
    title = null,
  } = stored;
  const taken = new Set(others.map(titleOf));
  let untitled = title ?? "Untitled";
  for (let number = 2; taken.has(untitled); number++) untitled = `${title ?? "Untitled"} ${number}`;
  return {
    id: ++lastId,
    name,
    tenant,
    title,
    untitled,
    savedText: saved_text,
    theirs: null,
    history: begin(snapshot),
    view: null,
    failure: null,
    values,
    typed,
    refusal: null,
    runs: {},
    pane: null,
    wantsExtremes: false,
    isRoomy: false,
    viewports: new Map(),
  };
}

export function toStored(tab: TabState): Tab {
  const { savedText, values, typed, title } = tab;
  return { document: documentOf(tab), saved_text: savedText, values, typed, title };
}

export function findTab(id: number): TabState | undefined {
  return useTabs.getState().tabs.find((tab) => tab.id === id);
}

export function activeId(): number {
  return useTabs.getState().activeId;
}

export function updateTab(id: number, change: (tab: TabState) => Partial<TabState>) {
  useTabs.setState(({ tabs }) => ({
    tabs: tabs.map((tab) => (tab.id === id ? { ...tab, ...change(tab) } : tab)),
  }));
}

export function documentOf(tab: TabState): Document {
  const { text, focus } = tab.history.present;
  return { text, focus, name: tab.name, tenant: tab.tenant };
}

export function activeDocument(): Document {
  const tab = findTab(activeId());
  return tab ? documentOf(tab) : BLANK_TAB.document;
}

export function isUnsaved(tab: TabState): boolean {
  return tab.typed !== null || tab.history.present.text !== (tab.savedText ?? "");
}

export function isBlank(tab: TabState): boolean {
  return tab.name === null && !isUnsaved(tab);
}

export function titleOf(tab: TabState): string {
  return tab.name ?? tab.untitled;
}

export function useActiveTab(): TabState | undefined {
  return useTabs(({ tabs, activeId }) => tabs.find((tab) => tab.id === activeId));
}
