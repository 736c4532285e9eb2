import type { Diagram, JoinKind, RelationshipSpec, RelationshipView } from "../bindings";
import { Button } from "../controls/Button";
import { Actions, type Choice, Field, Form, Input, Select, TextArea } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { askChoice } from "../dialogs/ask";
import { applyEdit } from "../state/editing";
import { report } from "../state/failure";
import { openQuery, openText } from "../state/files";
import { useAttempt } from "../state/hooks";
import { useProject } from "../state/view";
import { ChainFields, LinkFields } from "./RouteFields";
import { draftKey, editLibrary, hideDesigner, LIST, sendToLibrary, setDraft, useDesigner } from "./state";
import { Verify } from "./Verify";

const KINDS: Choice<JoinKind | null>[] = [
  { value: "left", label: "Left" },
  { value: "inner", label: "Inner" },
  { value: "right", label: "Right" },
  { value: "full", label: "Full" },
];

interface EditorProps {
  diagram: Diagram;
  initial: RelationshipSpec;
  /** Missing until the relationship is first saved. */
  saved?: RelationshipView;
}

export function RelationshipEditor({ diagram, initial, saved }: EditorProps) {
  const spec = useDesigner(({ drafts }) => drafts[draftKey(initial)]) ?? initial;
  const { failure, busy, attempt } = useAttempt();
  const { route } = spec;
  const change = (part: Partial<RelationshipSpec>) => setDraft(initial, { ...spec, ...part });
  const save = (relationship: RelationshipSpec) =>
    attempt(async () => {
      await editLibrary({ type: "save", name: saved?.spec.name ?? null, relationship });
      setDraft(initial, undefined);
    });
  const isChanged = !saved || JSON.stringify(spec) !== JSON.stringify(initial);

  return (
    <>
      <Form onSubmit={() => save(spec)}>
        {saved?.problem && (
          <Notice tone="error">
            <Message text={saved.problem} />
          </Notice>
        )}
        <Field label="Name">
          <Input value={spec.name} autoFocus={!saved} onChange={(name) => change({ name })} />
        </Field>
        <Field label="Description">
          <TextArea rows={2} value={spec.description} onChange={(description) => change({ description })} />
        </Field>
        {route.type === "link" ? (
          <LinkFields
            diagram={diagram}
            link={route.link}
            onChange={(link) => change({ route: { ...route, link } })}
          />
        ) : (
          <ChainFields
            own={saved?.spec.name}
            steps={route.steps}
            onChange={(steps) => change({ route: { ...route, steps } })}
          />
        )}
        <div className="row">
          <Field label="Default join">
            <Select
              label="Default join"
              value={spec.kind ?? (route.type === "link" ? "left" : null)}
              choices={route.type === "link" ? KINDS : [{ value: null, label: "As each step" }, ...KINDS]}
              onChange={(kind) => change({ kind })}
            />
          </Field>
          <Field label={route.type === "link" ? "Alias of the table" : "Alias of the last table"}>
            <Input value={spec.alias} onChange={(alias) => change({ alias })} />
          </Field>
        </div>
        <Refusal failure={failure} />
        <Actions>
          {saved && (
            <Button look="danger" className="apart" disabled={busy} onClick={() => report(remove(saved))}>
              Delete
            </Button>
          )}
          {saved && isChanged && <Button onClick={() => setDraft(initial, undefined)}>Revert</Button>}
          <Button look="primary" type="submit" disabled={!isChanged}>
            Save
          </Button>
        </Actions>
      </Form>
      {route.type === "link" && (
        <>
          <hr className="divider" />
          <Verify
            link={route.link}
            onCorrect={(cardinality) =>
              save({ ...spec, route: { ...route, link: { ...route.link, cardinality } } })
            }
          />
        </>
      )}
      {saved && <Uses diagram={diagram} relationship={saved} />}
    </>
  );
}

function Uses({ diagram, relationship }: { diagram: Diagram; relationship: RelationshipView }) {
  const { tables: entries } = useProject();
  const { spec, queries, tables, problem } = relationship;
  const ends = problem === null ? [...new Set([tables[0], tables.at(-1)])] : [];
  const startFrom = async (table: string | undefined) => {
    const entry = entries.find(
      ({ database, name, foreign }) => (foreign ? `${database}.${name}` : name) === table,
    );
    await openText("", null);
    if (entry) await applyEdit(entry.edit);
    await applyEdit({
      type: "add_relationship",
      name: spec.name,
      from: null,
      reverse: false,
      position: null,
    });
  };
  return (
    <>
      <hr className="divider" />
      <section className="stack tight uses" aria-label="Used by">
        <h3 className="heading">Used by</h3>
        {queries.length === 0 && <p className="muted">No saved query yet.</p>}
        {queries.map((name) => (
          <Button key={name} look="link" onClick={() => report(openQuery(name).then(hideDesigner))}>
            {name}
          </Button>
        ))}
      </section>
      <div className="row wrap">
        {ends.map((table) => (
          <Button key={table} className="small" onClick={() => report(startFrom(table))}>
            New query from {table}
          </Button>
        ))}
      </div>
      {diagram.libraries.length > 1 && (
        <Field label="Library">
          <Select
            label="Library of this relationship"
            value={diagram.library}
            choices={diagram.libraries.map((value) => ({ value, label: value }))}
            onChange={(library) => sendToLibrary({ type: "move_to_library", name: spec.name, library })}
          />
        </Field>
      )}
    </>
  );
}

async function remove({ spec: { name }, warning }: RelationshipView) {
  if (warning && !(await askChoice({ title: `Delete ${name}?`, text: warning, risky: "Delete" }))) return;
  await editLibrary({ type: "delete", name }, LIST);
}
