import {
  commands,
  type Edge,
  type Edit,
  type JoinKind,
  type JoinOptions,
  type Strictness,
} from "../bindings";
import { Button } from "../controls/Button";
import { Actions, Checkbox, type Choice, Field, Select } from "../controls/fields";
import { Message, Refusal } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { Verify } from "../designer/Verify";
import { askText } from "../dialogs/ask";
import { Filters } from "../shelves/Filters";
import { Problems } from "../shelves/Problems";
import { applyChange, applyEdit } from "../state/editing";
import { useAttempt } from "../state/hooks";
import { setProject } from "../state/session";
import { activeId, documentOf } from "../state/tabs";
import { useView } from "../state/view";
import { CARDINALITIES } from "./cardinalities";
import { KeyPairs } from "./KeyPairs";

const STRICTNESSES: Choice<Strictness | null>[] = [
  { value: null, label: "Every match" },
  { value: "any", label: "One match (ANY)" },
  { value: "semi", label: "Has a match (SEMI)" },
  { value: "anti", label: "Has no match (ANTI)" },
  { value: "asof", label: "Closest (ASOF)" },
];

interface RowsToKeep {
  label: string;
  kind: JoinKind;
  isAnti?: boolean;
}

function choicesOf(edge: Edge, from: string, to: string): RowsToKeep[] {
  if (edge.is_array) {
    return [
      { kind: "inner", label: "Only rows that have elements" },
      { kind: "left", label: "Rows with an empty array too" },
    ];
  }
  const side = (table: string) =>
    edge.options.strictness === "semi" ? `Only ${table} with a match` : `All ${table}, matched or not`;
  return [
    { kind: "inner", label: "Only rows that match" },
    { kind: "left", label: side(from) },
    { kind: "right", label: side(to) },
    { kind: "full", label: "All rows of both" },
    { kind: "left", label: `Only ${from} with no match`, isAnti: true },
    { kind: "right", label: `Only ${to} with no match`, isAnti: true },
    { kind: "cross", label: "Every combination" },
  ];
}

export function EdgeEditor({ edge, close }: { edge: Edge; close: () => void }) {
  const { cards } = useView().canvas;
  const { failure, attempt } = useAttempt();
  const { to: card, options, suggested_name } = edge;
  const titleOf = (id: string) => cards.find((other) => other.id === id)?.title ?? id;
  const make = (edit: Edit) => attempt(() => applyEdit(edit));
  const change = (part: Partial<JoinOptions>) =>
    make({ type: "set_join", card, options: { ...options, ...part } });
  const wasAnti = options.strictness === "anti";
  const hasCondition = !edge.is_array && options.kind !== "cross";

  return (
    <div className="stack">
      <Problems problems={edge.problems} />
      <div>
        <strong>
          {titleOf(edge.from)} → {titleOf(card)}
        </strong>
        {edge.relationship && <span className="muted"> via {edge.relationship}</span>}
        <p className="hint">
          <Message text={edge.description} />
        </p>
      </div>
      <fieldset className="stack tight" aria-label="Rows to keep">
        {choicesOf(edge, titleOf(edge.from), titleOf(card)).map(({ kind, label, isAnti = false }) => (
          <label key={`${kind} ${isAnti}`} className="row">
            <input
              className="tick"
              type="radio"
              name="join-kind"
              aria-label={label}
              checked={options.kind === kind && wasAnti === isAnti}
              onChange={() =>
                change({ kind, strictness: isAnti ? "anti" : wasAnti ? null : options.strictness })
              }
            />
            <span className="grow clip">{label}</span>
            <span className="hint">{isAnti ? `${kind} anti` : kind}</span>
          </label>
        ))}
      </fieldset>
      {hasCondition && (
        <>
          <hr className="divider" />
          <KeyPairs edge={edge} onChange={(keys) => make({ type: "set_keys", card, keys })} />
          <div className="row wrap">
            <span className="hint">Other conditions</span>
            <Filters chips={edge.conditions} place={{ type: "join", card }} addLabel="Add a condition" />
          </div>
          {options.strictness === "asof" && !options.using && edge.conditions.length === 0 && (
            <p className="hint">
              Add a condition that says what is closest, such as one side's time &gt;= the other's.
            </p>
          )}
          <hr className="divider" />
          <div className="row">
            <Field label="Cardinality">
              <Select
                label="Cardinality"
                value={options.cardinality}
                choices={CARDINALITIES}
                onChange={(cardinality) => change({ cardinality })}
              />
            </Field>
            <Field label="Matches">
              <Select
                label="Matches"
                value={options.strictness}
                choices={STRICTNESSES}
                onChange={(strictness) => change({ strictness })}
              />
            </Field>
          </div>
        </>
      )}
      {!edge.is_array && (
        <div className="row edge-flags">
          <Checkbox
            label="Across shards (GLOBAL)"
            checked={options.global}
            onChange={(global) => change({ global })}
          />
          {hasCondition && edge.keys.every(({ left, right }) => left.column === right.column) && (
            <Checkbox
              label="Merge keys (USING)"
              checked={options.using}
              onChange={(using) => change({ using })}
            />
          )}
        </div>
      )}
      {edge.link && <Verify link={edge.link} onCorrect={(cardinality) => change({ cardinality })} />}
      <Refusal failure={failure} />
      <Actions>
        <Button
          look="danger"
          className="apart"
          onClick={() => make({ type: edge.is_array ? "remove_card" : "remove_edge", card })}
        >
          Remove join
        </Button>
        {suggested_name && (
          <Button
            onClick={() => {
              close();
              saveRelationship(card, suggested_name);
            }}
          >
            Save as relationship…
          </Button>
        )}
      </Actions>
    </div>
  );
}

function saveRelationship(card: string, initial: string) {
  const submit = (name: string) =>
    applyChange(activeId(), async (tab) => {
      const { view, project } = await commands.saveRelationship(documentOf(tab), card, name);
      setProject(project);
      toast(`Saved the relationship ${name}`);
      return view;
    });
  void askText({ title: "Save as relationship", label: "Name", initial, action: "Save", submit });
}
