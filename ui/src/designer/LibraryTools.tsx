import { ChevronDown, Library, Redo2, Undo2 } from "lucide-react";
import { useState } from "react";
import { commands, type Diagram, type LibraryFormat, type OnClash } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Form, Input } from "../controls/fields";
import { Menu, MenuDivider, MenuHeading, MenuItem } from "../controls/Menu";
import { Refusal } from "../controls/Notice";
import { askChoice, askText } from "../dialogs/ask";
import { showExporter } from "../dialogs/Export";
import { showDialog } from "../dialogs/host";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { editLibrary, LIST, loadDiagram, sendToLibrary, useDesigner } from "./state";

const FORMATS: [LibraryFormat, string][] = [
  ["file", "Library file"],
  ["svg", "SVG"],
  ["mermaid", "Mermaid"],
];

const CLASH_ANSWERS: [OnClash, string][] = [
  ["keep", "Keep the project's"],
  ["replace", "Replace them"],
  ["rename", "Keep both"],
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
      <Button onClick={() => void showDialog((close) => <ImportDialog close={close} />)}>Import…</Button>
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

function ImportDialog({ close }: { close: () => void }) {
  const [path, setPath] = useState("");
  const { failure, attempt } = useAttempt(close);
  const read = (on_clash: OnClash | null) =>
    attempt(() => editLibrary({ type: "import", path, on_clash }, LIST));
  const browse = async () => setPath((await commands.pickFile()) ?? path);
  return (
    <Dialog title="Import a library" width={560} onClose={close}>
      <Form onSubmit={() => read(null)}>
        <div className="row">
          <Input aria-label="File" placeholder="sales.relationships.json" value={path} onChange={setPath} />
          <Button onClick={() => report(browse())}>Browse…</Button>
        </div>
        <Refusal failure={failure} />
        <Actions>
          <Button onClick={close}>Cancel</Button>
          {failure?.code === "conflict" ? (
            CLASH_ANSWERS.map(([answer, label]) => (
              <Button key={answer} onClick={() => read(answer)}>
                {label}
              </Button>
            ))
          ) : (
            <Button look="primary" type="submit" disabled={!path.trim()}>
              Import
            </Button>
          )}
        </Actions>
      </Form>
    </Dialog>
  );
}
