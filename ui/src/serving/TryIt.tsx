import { useState } from "react";
import { commands } from "../bindings";
import { Button } from "../controls/Button";
import { copy } from "../controls/clipboard";
import { Field, Form, Input } from "../controls/fields";
import { Notice, Refusal } from "../controls/Notice";
import { report } from "../state/failure";
import { save } from "../state/files";
import { useAttempt, useReply } from "../state/hooks";
import { valuesOf } from "../state/running";
import { setProject } from "../state/session";
import { isBlank, isUnsaved, type TabState } from "../state/tabs";
import { useProject } from "../state/view";

/** A line may hold 50,000 ids. All of it is copied. */
const MAX_SHOWN = 1200;

/** The local server, and a call of this query on it. */
export function TryIt({ tab }: { tab: TabState }) {
  const url = useProject().server_url;
  const { failure, busy, attempt } = useAttempt();
  const toggle = () => (url === null ? commands.startServer() : commands.stopServer()).then(setProject);
  return (
    <section className="stack" aria-label="Try it">
      <h2 className="heading">Try it</h2>
      <div className="row">
        <span className={url === null ? "status-dot" : "status-dot connected"} />
        <span className="grow selectable">
          {url === null ? "The server is stopped." : `Serving at ${url}`}
        </span>
        <Button look={url === null ? "primary" : "plain"} onClick={() => busy || attempt(toggle)}>
          {url !== null ? "Stop the server" : busy ? "Starting…" : "Start the server"}
        </Button>
      </div>
      <p className="hint selectable">
        {url === null
          ? "It serves the project’s saved queries to this computer only, and can never write."
          : `Every saved query is described at ${url}/docs.`}
      </p>
      <Refusal failure={failure} />
      {isUnsaved(tab) && (
        <Notice tone="note">
          The server has only what is saved.{" "}
          <Button look="link" onClick={() => report(save(tab.id))}>
            Save the query
          </Button>
        </Notice>
      )}
      {url !== null && isBlank(tab) && <p className="muted">Open a query to get a call for it.</p>}
      {url !== null && tab.name !== null && <Call tab={tab} name={tab.name} />}
    </section>
  );
}

function Call({ tab, name }: { tab: TabState; name: string }) {
  const [key, setKey] = useState<string | null>(null);
  const [tenant, setTenant] = useState(tab.tenant ?? "");
  const making = useAttempt();
  const asked = JSON.stringify([name, tab.savedText, key]);
  const { value: call, failure, pending } = useReply(asked, () => commands.apiCall(name, valuesOf(tab), key));
  if (!call) return <Refusal failure={failure} />;
  const { curl, needs_key, needs_tenant } = call;
  return (
    <>
      <pre className="curl mono selectable" aria-label="curl line">
        {curl.length > MAX_SHOWN ? `${curl.slice(0, MAX_SHOWN)}…` : curl}
      </pre>
      <div className="row">
        <span className="grow hint">
          {key === null ? "It has the values in the parameter boxes." : "The key is shown only now."}
        </span>
        <Button disabled={pending} onClick={() => copy(curl, "the curl line")}>
          Copy the curl line
        </Button>
      </div>
      {needs_key && (
        <Form onSubmit={() => making.attempt(() => commands.makeKey(name, tenant).then(setKey))}>
          <hr className="divider" />
          <p className="hint">
            This query needs a key{needs_tenant && " that has a tenant"}: set <code>TENON_API_KEY</code>, or
            make one. A new key’s hash is saved in the project, so it works wherever that is served until{" "}
            <code>tenon keys remove</code> revokes it.
          </p>
          <div className="row folder-row">
            {(needs_tenant || tab.tenant !== null) && (
              <Field label="Tenant of the key">
                <Input value={tenant} onChange={setTenant} />
              </Field>
            )}
            <Button type="submit" disabled={making.busy || (needs_tenant && !tenant.trim())}>
              Make a key
            </Button>
          </div>
          <Refusal failure={making.failure} />
        </Form>
      )}
    </>
  );
}
