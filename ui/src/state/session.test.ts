import { expect, test, vi } from "vitest";
import { commands, type ProjectView } from "../bindings";
import { reloadProject, setProject, useSession } from "./session";

vi.mock("../bindings", () => ({ commands: { reloadProject: vi.fn() } }));

const serving = (server_url: string | null) =>
  ({ server_url, connection: { status: { type: "connected" } } }) as ProjectView;

test("a reload that another command overtakes does not bring back the older project", async () => {
  useSession.setState({ project: serving(null) });
  vi.mocked(commands.reloadProject).mockResolvedValueOnce(serving(null)).mockResolvedValue(serving("here"));
  const reloading = reloadProject();
  setProject(serving("here"));
  await reloading;
  expect(useSession.getState().project).toEqual(serving("here"));
});
