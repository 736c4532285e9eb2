import { Channel } from "@tauri-apps/api/core";
import { useState } from "react";
import { commands, type Failure } from "../bindings";
import { Button } from "../controls/Button";
import { Form, Input } from "../controls/fields";
import { Message } from "../controls/Notice";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { reconnect } from "../state/session";
import { useProject } from "../state/view";
import { isSameConnection } from "./Connections";
import { showConnection } from "./ServerDialog";
import { KeyringNote } from "./ServerFields";

const INSTALL_NOTE = "This happens once, and takes a minute or so and 566 MB.";

/** Says why there is no connection, beside the one thing to do about it. */
export function ConnectionBanner({ failure: cause }: { failure: Failure }) {
  const { id, secrets, choices } = useProject().connection;
  const entry = choices.find((choice) => isSameConnection(choice.id, id));
  const [answers, setAnswers] = useState(secrets.map(() => ""));
  const { failure, busy, attempt } = useAttempt();
  const [step, setStep] = useState("Starting");
  const asks = cause.code === "wrong_password" && secrets.length > 0;
  const needsEngine = cause.code === "engine_missing";
  const connect = async () => {
    if (needsEngine) {
      await commands.installEngine(new Channel(setStep));
      setStep("Starting the engine");
    }
    await reconnect(asks ? answers : null);
  };
  const [idle, working] = needsEngine
    ? ["Install the engine", "Installing…"]
    : [asks ? "Connect" : "Try again", "Connecting…"];
  return (
    <div className="banner" role="alert">
      <Form onSubmit={() => attempt(connect)}>
        <div className="row">
          <div className="grow selectable">
            <Message text={needsEngine && busy ? `${step}… ${INSTALL_NOTE}` : (failure ?? cause).message} />
            {asks && <KeyringNote lead={`For ${entry?.summary}. `} said={cause.message} />}
          </div>
          {asks &&
            secrets.map((secret, index) => (
              <Input
                key={secret}
                type="password"
                aria-label={secret}
                placeholder={secret}
                value={answers[index] ?? ""}
                onChange={(text) =>
                  setAnswers(secrets.map((_, at) => (at === index ? text : (answers[at] ?? ""))))
                }
                autoFocus={index === 0}
              />
            ))}
          <Button type="submit" disabled={busy}>
            {busy ? working : idle}
          </Button>
          {id.type === "saved" && entry?.is_server && (
            <Button onClick={() => report(showConnection(id.name))}>Edit the connection…</Button>
          )}
        </div>
      </Form>
    </div>
  );
}
