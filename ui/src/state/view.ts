import { createContext, use } from "react";
import type { ProjectView, View } from "../bindings";

export const ProjectContext = createContext<ProjectView | null>(null);
export const ViewContext = createContext<View | null>(null);

export function useProject(): ProjectView {
  const project = use(ProjectContext);
  if (!project) throw new Error("useProject is for components inside an open project");
  return project;
}

export function useView(): View {
  const view = use(ViewContext);
  if (!view) throw new Error("useView is for components inside a query's workspace");
  return view;
}
