import {
  FileUp,
  FolderOpen,
  FolderPlus,
  LoaderCircle,
  type LucideIcon,
  Server,
  ShoppingBag,
} from "lucide-react";
import { useState } from "react";
import { commands } from "../bindings";
import { Button } from "../controls/Button";
import { classes } from "../controls/classes";
import { Refusal } from "../controls/Notice";
import { showLoad } from "../load/Load";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { enterProject, useSession } from "../state/session";
import { showNewProject } from "./NewProject";

export function Welcome() {
  const session = useSession();
  const { failure, busy, attempt } = useAttempt();
  const [doing, setDoing] = useState("");
  const [folder, setFolder] = useState<string | null>(null);
  const begin = (words: string, work: () => Promise<void>) => {
    setDoing(words);
    attempt(work);
  };

  const openSample = async () => enterProject(await commands.openSample());
  const open = async (chosen: string | null) => {
    setFolder(chosen);
    if (chosen !== null) await enterProject(await commands.openProject(chosen));
  };

  return (
    <main className="welcome">
      <fieldset className="welcome-sheet" disabled={busy}>
        <header>
          <h1>Tenon</h1>
          <p className="muted">Build ClickHouse queries by drawing joins.</p>
        </header>
        <Way
          icon={ShoppingBag}
          title="Open the sample"
          isMain
          onClick={() => begin("Setting up the sample…", openSample)}
        >
          A small shop with orders, customers and a million events. It runs on this computer, with nothing to
          set up.
        </Way>
        <div className="ways">
          <Way icon={FileUp} title="Open a file" onClick={() => report(showLoad())}>
            CSV, Excel, JSON or Parquet. Or drop one on this window.
          </Way>
          <Way
            icon={Server}
            title="Connect to a server"
            onClick={() => showNewProject("server", session.suggested_folder)}
          >
            Your own ClickHouse, over HTTP or HTTPS.
          </Way>
          <Way
            icon={FolderOpen}
            title="Open a project"
            onClick={() => begin("Opening…", () => commands.pickFolder().then(open))}
          >
            A folder of queries that you or your team saved.
          </Way>
          <Way
            icon={FolderPlus}
            title="New project"
            onClick={() => showNewProject("local", session.suggested_folder)}
          >
            An empty folder with a local database.
          </Way>
        </div>
        <div role="status">
          {busy && (
            <p className="row muted">
              <LoaderCircle className="spin" /> {doing}
            </p>
          )}
        </div>
        <Refusal failure={busy ? null : (failure ?? session.failure)}>
          {failure?.code === "not_a_project" && folder !== null && (
            <Button look="link" onClick={() => showNewProject("local", folder)}>
              Make a project there
            </Button>
          )}
        </Refusal>
        {session.recent.length > 0 && (
          <section className="recent" aria-label="Recent projects">
            <h2 className="heading">Recent</h2>
            {session.recent.map((project) => (
              <button
                key={project.folder}
                type="button"
                className="row"
                onClick={() => begin("Opening…", () => open(project.folder))}
              >
                <span>{project.name}</span>
                <span className="hint grow clip">{project.folder}</span>
              </button>
            ))}
          </section>
        )}
      </fieldset>
    </main>
  );
}

interface WayProps {
  icon: LucideIcon;
  title: string;
  isMain?: boolean;
  onClick: () => void;
  children: string;
}

function Way({ icon: Icon, title, isMain, onClick, children }: WayProps) {
  return (
    <button type="button" className={classes("way", isMain && "main")} aria-label={title} onClick={onClick}>
      <Icon />
      <span className="way-words">
        <strong>{title}</strong>
        <span className="muted">{children}</span>
      </span>
    </button>
  );
}
