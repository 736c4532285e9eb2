import { ChevronDown, ChevronRight } from "lucide-react";
import { type Dispatch, type SetStateAction, useState } from "react";
import { commands, type Pair, type ServerSpec } from "../bindings";
import { Button } from "../controls/Button";
import { Checkbox, Field, Input } from "../controls/fields";
import { Message, Notice } from "../controls/Notice";
import { report } from "../state/failure";
import { useReply } from "../state/hooks";
import { AddPair, PairRows } from "./PairRows";

export const BLANK_SERVER: ServerSpec = {
  url: "",
  user: "",
  password: "",
  uses_token: false,
  database: "",
  allow_writes: false,
  ca_file: "",
  headers: [],
  secret_headers: [],
  timeout_seconds: "",
  compression: false,
  settings: [],
};

interface ServerFieldsProps {
  server: ServerSpec;
  setServer: Dispatch<SetStateAction<ServerSpec>>;
  /** What is saved now, whose secrets go on being used while its address and user stay. */
  saved?: ServerSpec;
}

/** Everything about a server but its name. */
export function ServerFields({ server, setServer, saved }: ServerFieldsProps) {
  const [showsMore, setShowsMore] = useState(false);
  const change = (part: Partial<ServerSpec>) => setServer((now) => ({ ...now, ...part }));
  const secretHint = saved?.url === server.url && saved.user === server.user ? "Unchanged" : "";
  const unpack = (url: string) => {
    const sent = { ...server, url };
    // Saving reports an address that cannot be read. Boxes typed in meanwhile are left alone.
    commands.unpackAddress(sent).then(
      (parts) => setServer((now) => (now.url === url ? { ...now, ...differences(sent, parts) } : now)),
      () => undefined,
    );
  };
  const extras = countExtras(server);
  return (
    <>
      <Field label="Address">
        <Input
          placeholder="https://ch.example.com:8443, or paste a connection string"
          value={server.url}
          onChange={(url) => change({ url })}
          onBlur={() => unpack(server.url)}
          onPaste={(event) => {
            const { selectionStart, selectionEnd, value } = event.currentTarget;
            if (selectionStart !== 0 || selectionEnd !== value.length) return;
            event.preventDefault();
            const url = event.clipboardData.getData("text/plain").trim();
            change({ url });
            unpack(url);
          }}
        />
      </Field>
      <div className="row">
        {!server.uses_token && (
          <Field label="User">
            <Input placeholder="default" value={server.user} onChange={(user) => change({ user })} />
          </Field>
        )}
        <Field label={server.uses_token ? "Access token" : "Password"}>
          <Input
            type="password"
            placeholder={secretHint}
            value={server.password}
            onChange={(password) => change({ password })}
          />
        </Field>
        <Field label="Database">
          <Input
            placeholder="default"
            value={server.database}
            onChange={(database) => change({ database })}
          />
        </Field>
      </div>
      <KeyringNote />
      <Checkbox
        label="Allow writes: loading files and changing tables"
        checked={server.allow_writes}
        onChange={(allow_writes) => change({ allow_writes })}
      />
      <Button
        look="quiet"
        className="disclosure"
        aria-label="More options"
        aria-expanded={showsMore}
        onClick={() => setShowsMore(!showsMore)}
      >
        {showsMore ? <ChevronDown /> : <ChevronRight />} More options{extras > 0 && ` · ${extras} set`}
      </Button>
      {showsMore && <MoreOptions server={server} change={change} secretHint={secretHint} />}
    </>
  );
}

interface MoreOptionsProps {
  server: ServerSpec;
  change: (part: Partial<ServerSpec>) => void;
  secretHint: string;
}

function MoreOptions({ server, change, secretHint }: MoreOptionsProps) {
  const browse = async () => change({ ca_file: (await commands.pickFile()) ?? server.ca_file });
  const list = (key: "headers" | "secret_headers" | "settings", noun: string, example: Pair) => ({
    noun,
    example,
    isSecret: key === "secret_headers",
    pairs: server[key],
    onChange: (pairs: Pair[]) => change({ [key]: pairs }),
  });
  const lists = [
    list("settings", "Setting", { name: "max_threads", value: "4" }),
    list("headers", "Header", { name: "X-Team", value: "sales" }),
    list("secret_headers", "Secret header", { name: "X-Api-Key", value: secretHint }),
  ];
  return (
    <>
      <div className="row folder-row">
        <Field label="CA file">
          <Input
            placeholder="For a private certificate"
            value={server.ca_file}
            onChange={(ca_file) => change({ ca_file })}
          />
        </Field>
        <Button aria-label="Browse for a CA file" onClick={() => report(browse())}>
          Browse…
        </Button>
        <span className="timeout">
          <Field label="Timeout in seconds">
            <Input
              placeholder="None"
              value={server.timeout_seconds}
              onChange={(timeout_seconds) => change({ timeout_seconds })}
            />
          </Field>
        </span>
      </div>
      <Checkbox
        label="Sign in with an access token"
        checked={server.uses_token}
        onChange={(uses_token) => change({ uses_token, password: "", user: "" })}
      />
      <Checkbox
        label="Compress results, for a slow network"
        checked={server.compression}
        onChange={(compression) => change({ compression })}
      />
      {lists.map((rows) => (
        <PairRows key={rows.noun} {...rows} />
      ))}
      <div className="row disclosure">
        {lists.map((rows) => (
          <AddPair key={rows.noun} {...rows} />
        ))}
      </div>
    </>
  );
}

/** Says where secrets will be kept, without repeating what has been `said`. */
export function KeyringNote({ lead, said = "" }: { lead?: string; said?: string }) {
  const { value: problem } = useReply("keyring", commands.keyringProblem);
  return (
    <p className="hint">
      {lead}
      {problem
        ? `${said.includes(problem) ? "" : problem} Secrets are kept only until you quit.`
        : "Secrets go to this computer’s keyring, never into the project."}
    </p>
  );
}

/** Tries a server. What was found is shown until the form changes. */
export function useServerTest(server: ServerSpec) {
  const [found, setFound] = useState<{ server: ServerSpec; text: string }>();
  const test = async () => {
    setFound(undefined);
    setFound({ server, text: await commands.testConnection(server) });
  };
  const outcome = found && JSON.stringify(found.server) === JSON.stringify(server) && (
    <Notice tone="done">
      <Message text={found.text} />
    </Notice>
  );
  return { test, outcome };
}

function countExtras(server: ServerSpec): number {
  const { ca_file, timeout_seconds, uses_token, compression, headers, secret_headers, settings } = server;
  const all = [ca_file, timeout_seconds, uses_token, compression, ...headers, ...secret_headers, ...settings];
  return all.filter(Boolean).length;
}

function differences(before: ServerSpec, after: ServerSpec): Partial<ServerSpec> {
  const old = new Map(Object.entries(before));
  return Object.fromEntries(
    Object.entries(after).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(old.get(key))),
  );
}
