import { useState } from "react";
import { commands, type Suggestion } from "../bindings";
import { Button } from "../controls/Button";
import { Actions } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { Working } from "../controls/Working";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { useTask } from "../state/useTask";
import { editLibrary, LIST, showSide } from "./state";

export function Suggestions() {
  const [round, setRound] = useState(0);
  const restore = () => report(commands.restoreSuggestions().then(() => setRound(round + 1)));
  return <Round key={round} restore={restore} />;
}

function Round({ restore }: { restore: () => void }) {
  const { value, failure } = useTask((runId) => commands.suggestRelationships(runId));
  const [settled, setSettled] = useState<ReadonlyMap<string, Answer>>(new Map());
  if (failure) return <Refusal failure={failure} />;
  if (!value) return <Working text="Comparing names, types and values…" onCancel={() => showSide(LIST)} />;

  const open = value.found.filter(({ route }) => !settled.has(route));
  const dismissed = value.dismissed + [...settled.values()].filter((answer) => answer === "dismissed").length;
  return (
    <>
      {open.length === 0 && (
        <p className="muted">Nothing more to suggest. Drag a column onto another to draw a relationship.</p>
      )}
      {open.map((suggestion) => (
        <Offer
          key={suggestion.route}
          suggestion={suggestion}
          onAnswer={(answer) => setSettled((now) => new Map(now).set(suggestion.route, answer))}
        />
      ))}
      {value.skipped.map((reason) => (
        <Notice key={reason} tone="note">
          <Message text={reason} />
        </Notice>
      ))}
      {dismissed > 0 && (
        <Button look="link" onClick={restore}>
          Bring back {dismissed} dismissed
        </Button>
      )}
    </>
  );
}

type Answer = "accepted" | "dismissed";

function Offer({ suggestion, onAnswer }: { suggestion: Suggestion; onAnswer: (answer: Answer) => void }) {
  const { relationship, link, badge, route, evidence } = suggestion;
  const { failure, attempt } = useAttempt();
  const accept = () =>
    editLibrary({ type: "save", name: null, relationship }, { type: "suggestions" }).then(() =>
      onAnswer("accepted"),
    );
  const dismiss = () => commands.dismissSuggestion(link).then(() => onAnswer("dismissed"));
  return (
    <section className="suggestion stack tight" aria-label={route}>
      <strong>{route}</strong>
      <span className="hint">
        {relationship.name} · {badge}
      </span>
      <ul className="hint selectable">
        {evidence.map((sentence) => (
          <li key={sentence}>
            <Message text={sentence} />
          </li>
        ))}
      </ul>
      <Refusal failure={failure} />
      <Actions>
        <Button aria-label={`Dismiss ${route}`} onClick={() => attempt(dismiss)}>
          Dismiss
        </Button>
        <Button look="primary" aria-label={`Accept ${route}`} onClick={() => attempt(accept)}>
          Accept
        </Button>
      </Actions>
    </section>
  );
}
