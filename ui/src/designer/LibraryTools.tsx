import { ChevronDown, Library, Redo2, Undo2 } from "lucide-react";
import { commands, type Diagram, type LibraryFormat } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { Menu, MenuDivider, MenuHeading, MenuItem } from "../controls/Menu";
import { askChoice, askText } from "../dialogs/ask";
import { showExporter } from "../dialogs/Export";
import { showImporter } from "../dialogs/ImportFile";
import { report } from "../state/failure";
import { editLibrary, LIST, loadDiagram, sendToLibrary, useDesigner } from "./state";

const FORMATS: [LibraryFormat, string][] = [
  ["file", "Library file"],
  ["svg", "SVG"],
  ["mermaid", "Mermaid"],
];

/** What the top bar holds while the designer is shown. */
export function LibraryTools() {
  const diagram = useDesigner((state) => state.diagram);
  if (!diagram) return null;
  const { library, libraries, can_undo, can_redo } = diagram;
  const exists = libraries.includes(library);
  return (
    <>
      <span className="top-tools">
        <IconButton
          icon={Undo2}
          label="Undo"
          disabled={!can_undo}
          onClick={() => sendToLibrary({ type: "undo" })}
        />
        <IconButton
          icon={Redo2}
          label="Redo"
          disabled={!can_redo}
          onClick={() => sendToLibrary({ type: "redo" })}
        />
      </span>
      <Menu
        align="end"
        trigger={
          <Button aria-label={`Library ${library}`}>
            <Library /> {library} <ChevronDown />
          </Button>
        }
      >
        {libraries.length > 0 && <MenuHeading>Libraries</MenuHeading>}
        {libraries.map((name) => (
          <MenuItem
            key={name}
            label={name}
            checked={name === library}
            onSelect={() => report(loadDiagram(name))}
          />
        ))}
        {libraries.length > 0 && <MenuDivider />}
        <MenuItem label="New library…" onSelect={() => askName("create_library", "New library", "")} />
        {exists && (
          <MenuItem
            label="Rename…"
            onSelect={() => askName("rename_library", `Rename ${library}`, library)}
          />
        )}
        {exists && <MenuItem label="Delete…" onSelect={() => report(remove(diagram))} />}
      </Menu>
      <Button onClick={askForFile}>Import…</Button>
      <Menu
        align="end"
        trigger={
          <Button disabled={!exists}>
            Export <ChevronDown />
          </Button>
        }
      >
        {FORMATS.map(([format, label]) => (
          <MenuItem key={format} label={`${label}…`} onSelect={() => exportAs(library, format, label)} />
        ))}
      </Menu>
    </>
  );
}

function askName(type: "create_library" | "rename_library", title: string, initial: string) {
  const action = type === "create_library" ? "Create" : "Rename";
  void askText({
    title,
    label: "Name",
    initial,
    action,
    submit: (name) => editLibrary({ type, name }, LIST),
  });
}

async function remove({ library, warning }: Diagram) {
  const text = `Its file is removed from the project. ${warning ?? ""}`;
  if (await askChoice({ title: `Delete the library ${library}?`, text, risky: "Delete" })) {
    await editLibrary({ type: "delete_library" }, LIST);
  }
}

function exportAs(library: string, format: LibraryFormat, label: string) {
  void showExporter({
    label,
    load: () => commands.exportLibrary(library, format),
    write: (path, overwrite) => commands.exportLibraryFile(library, format, path, overwrite),
  });
}

function askForFile() {
  void showImporter({
    title: "Import a library",
    placeholder: "sales.relationships.json",
    read: (path, on_clash) => editLibrary({ type: "import", path, on_clash }, LIST),
  });
}
