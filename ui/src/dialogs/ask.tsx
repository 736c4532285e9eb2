import { useState } from "react";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Field, Form, Input } from "../controls/fields";
import { Message, Refusal } from "../controls/Notice";
import { useAttempt } from "../state/hooks";
import { showDialog } from "./host";

interface Question<T> {
  title: string;
  text: string;
  /** An answer that loses something. */
  risky?: T;
  safe?: T;
}

/** Resolves to the label of the button that was pressed, or null for Cancel. */
export async function askChoice<const T extends string>({
  title,
  text,
  risky,
  safe,
}: Question<T>): Promise<T | null> {
  let chosen: T | null = null;
  await showDialog((close) => {
    const choose = (answer: T) => () => {
      chosen = answer;
      close();
    };
    return (
      <Dialog title={title} onClose={close}>
        <div className="stack">
          <p>
            <Message text={text} />
          </p>
          <Actions>
            <Button onClick={close}>Cancel</Button>
            {risky && (
              <Button look="danger" onClick={choose(risky)}>
                {risky}
              </Button>
            )}
            {safe && (
              <Button look="primary" autoFocus onClick={choose(safe)}>
                {safe}
              </Button>
            )}
          </Actions>
        </div>
      </Dialog>
    );
  });
  return chosen;
}

interface TextQuestion {
  title: string;
  label: string;
  initial?: string;
  placeholder?: string;
  hint?: string;
  action: string;
  /** While it rejects, the dialog stays open and shows why. */
  submit: (text: string) => Promise<unknown>;
}

export function askText(question: TextQuestion): Promise<void> {
  return showDialog((close) => <TextDialog {...question} close={close} />);
}

function TextDialog({
  title,
  label,
  initial = "",
  placeholder,
  hint,
  action,
  submit,
  close,
}: TextQuestion & { close: () => void }) {
  const [text, setText] = useState(initial);
  const { failure, attempt } = useAttempt(close);
  return (
    <Dialog title={title} width={400} onClose={close}>
      <Form onSubmit={() => attempt(() => submit(text.trim()))}>
        <Field label={label}>
          <Input value={text} placeholder={placeholder} onChange={setText} />
        </Field>
        {hint && <p className="hint">{hint}</p>}
        <Refusal failure={failure} />
        <Actions>
          <Button onClick={close}>Cancel</Button>
          <Button look="primary" type="submit" disabled={!text.trim()}>
            {action}
          </Button>
        </Actions>
      </Form>
    </Dialog>
  );
}
