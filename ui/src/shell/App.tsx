import { CircleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";
import { Button } from "../controls/Button";
import { Empty } from "../controls/Notice";
import { Toaster } from "../controls/toasts";
import { DialogHost } from "../dialogs/host";
import { DropVeil } from "../load/DropVeil";
import { useSession } from "../state/session";
import { ProjectContext } from "../state/view";
import { Welcome } from "../welcome/Welcome";
import { Workbench } from "./Workbench";

export function App() {
  const { started, project } = useSession();
  return (
    <CrashScreen>
      <ProjectContext value={project}>
        {project ? <Workbench /> : started && <Welcome />}
        <DialogHost />
      </ProjectContext>
      <DropVeil />
      <Toaster />
    </CrashScreen>
  );
}

class CrashScreen extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override render() {
    if (!this.state.error) return this.props.children;
    return (
      <Empty icon={CircleAlert} title="The window ran into a fault">
        <p className="mono selectable">{this.state.error.message}</p>
        <p>Your open queries are kept as drafts.</p>
        <Button onClick={() => location.reload()}>Reload</Button>
      </Empty>
    );
  }
}
