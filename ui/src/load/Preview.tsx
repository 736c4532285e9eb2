import { useEffect, useEffectEvent, useState } from "react";
import {
  commands,
  type Edit,
  type Failure,
  type LoadPreview,
  type LoadRemark,
  type LoadRequest,
  type LoadSetting,
} from "../bindings";
import { showConnection } from "../connections/ServerDialog";
import { Button } from "../controls/Button";
import { Actions, Field, Form, Input, Select } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { Working } from "../controls/Working";
import { hideDesigner } from "../designer/state";
import { askChoice } from "../dialogs/ask";
import { applyEdit } from "../state/editing";
import { report } from "../state/failure";
import { newTab } from "../state/files";
import { useFileWork } from "../state/fileWork";
import { refreshViews, setProject, useSession } from "../state/session";
import { activeId, findTab } from "../state/tabs";
import { Columns } from "./Columns";
import { ReadingOptions } from "./ReadingOptions";

const TYPING_MS = 200;

const IF_EXISTS = [
  { value: false, label: "Add the rows to it" },
  { value: true, label: "Replace it" },
];

const VERBS = { create: "Load", append: "Add the rows", replace: "Replace the table" };

export function Preview({ path, close }: { path: string; close: () => void }) {
  const [request, setRequest] = useState<LoadRequest>({ path, table: null, replace: false, settings: [] });
  const [shown, setShown] = useState<{ request: LoadRequest; preview: LoadPreview } | null>(null);
  const [refused, setRefused] = useState<LoadRemark | null>(null);
  const [reading, loading] = [useFileWork(), useFileWork()];

  const read = useEffectEvent(() =>
    reading.start(
      (id, onProgress) => commands.previewFile(id, request, onProgress),
      (preview) => setShown({ request, preview }),
    ),
  );
  useEffect(() => {
    const timer = setTimeout(read, TYPING_MS);
    return () => clearTimeout(timer);
  }, [request]);

  const preview = shown?.preview;
  const change = (changed: Partial<LoadRequest>) => {
    setRefused(null);
    setRequest({ ...request, ...changed });
  };
  const choose = (choice: LoadSetting) => change({ settings: [...request.settings, choice] });
  const problems = refused ? [refused] : (preview?.problems ?? []);
  const isCurrent = shown?.request === request;
  const isReady = isCurrent && problems.length === 0 && !loading.isRunning;

  const load = async ({ table, action }: LoadPreview) => {
    if (action === "replace" && !(await confirmReplacing(table))) return;
    loading.start(
      (id, onProgress) => commands.loadFile(id, { ...request, table }, action, onProgress),
      (outcome) => {
        if (outcome.type === "refused") return setRefused(outcome.problem);
        setProject(outcome.project);
        toast(outcome.message);
        close();
        hideDesigner();
        report(
          refreshViews().then(() =>
            action === "create" && outcome.edit ? putOnCanvas(outcome.edit) : undefined,
          ),
        );
      },
    );
  };

  return (
    <Form onSubmit={() => isReady && report(load(shown.preview))}>
      <fieldset className="stack load-form" disabled={loading.isRunning}>
        <div className="row load-target">
          <Field label="Table">
            <Input
              autoFocus
              value={request.table ?? preview?.table ?? ""}
              onChange={(table) => change({ table })}
            />
          </Field>
          {preview && preview.action !== "create" && (
            <Field label="That table exists">
              <Select
                label="That table exists"
                value={request.replace}
                choices={IF_EXISTS}
                onChange={(replace) => change({ replace })}
              />
            </Field>
          )}
          <p className="grow muted clip">{preview?.summary}</p>
        </div>
        {preview && (
          <ReadingOptions
            options={preview.options}
            settings={request.settings}
            onChange={(settings) => change({ settings })}
          />
        )}
        <div className="stack tight load-remarks">
          <Obstacle failure={reading.failure ?? loading.failure} />
          {problems.map((problem) => (
            <Remark key={problem.message} tone="error" remark={problem} onChoose={choose} />
          ))}
          {preview?.notes.map((note) => (
            <Remark key={note.message} tone="note" remark={note} onChoose={choose} />
          ))}
        </div>
        {preview && preview.columns.length > 0 && (
          <Columns
            preview={preview}
            isOutdated={!isCurrent}
            settings={request.settings}
            onChange={(settings) => change({ settings })}
          />
        )}
      </fieldset>
      <Actions>
        {loading.isRunning ? (
          <Working text="Loading…" {...loading.progress} />
        ) : (
          (reading.progress !== null || (!preview && !reading.failure)) && (
            <Working text="Reading…" {...reading.progress} />
          )
        )}
        <Button onClick={loading.isRunning ? loading.cancel : close}>
          {loading.isRunning ? "Stop" : "Cancel"}
        </Button>
        <Button look="primary" type="submit" disabled={!isReady}>
          {VERBS[preview?.action ?? "create"]}
        </Button>
      </Actions>
    </Form>
  );
}

async function confirmReplacing(table: string): Promise<boolean> {
  const text = `The rows and the columns that \`${table}\` has now will be gone for good.`;
  return (await askChoice({ title: `Replace ${table}?`, text, risky: "Replace it" })) !== null;
}

interface RemarkProps {
  tone: "error" | "note";
  remark: LoadRemark;
  onChoose: (choice: LoadSetting) => void;
}

function Remark({ tone, remark, onChoose }: RemarkProps) {
  return (
    <Notice tone={tone}>
      <Message text={remark.message} />
      {remark.choices.map((choice) => (
        <Button key={choice.label} look="link" onClick={() => onChoose(choice)}>
          {choice.label}
        </Button>
      ))}
    </Notice>
  );
}

/** A failure that no option of the file's can cure. */
function Obstacle({ failure }: { failure: Failure | null }) {
  const id = useSession((session) => session.project?.connection.id);
  return (
    <Refusal failure={failure}>
      {failure?.code === "read_only" && id?.type === "saved" && (
        <Button look="link" onClick={() => report(showConnection(id.name))}>
          Open its settings
        </Button>
      )}
    </Refusal>
  );
}

/** A saved query is finished work, so the new table gets a tab of its own. */
async function putOnCanvas(edit: Edit) {
  if (findTab(activeId())?.name) await newTab();
  await applyEdit(edit);
}
