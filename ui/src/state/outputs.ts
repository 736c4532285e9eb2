import { commands } from "../bindings";
import { toast } from "../controls/toasts";
import { askChoice } from "../dialogs/ask";
import { reloadFiles } from "./session";

/** After a save, offers to carry renamed outputs into the saved queries that read them. */
export async function offerToFollowOutputs(name: string, previousText: string) {
  const text = await commands.renamedOutputs(name, previousText);
  if (text === null) return;
  if (!(await askChoice({ title: "Update the queries that read it?", text, safe: "Update them" }))) return;
  toast(await commands.followOutputs(name, previousText));
  await reloadFiles();
}
