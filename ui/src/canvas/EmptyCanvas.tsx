import { Workflow } from "lucide-react";
import { Button } from "../controls/Button";
import { Empty } from "../controls/Notice";
import { showPasteSql } from "../dialogs/PasteSql";
import { showLoad } from "../load/Load";
import { report } from "../state/failure";
import { useView } from "../state/view";
import { AddSource } from "./AddSource";

export function EmptyCanvas() {
  const isOutermost = useView().breadcrumbs.length === 1;
  return (
    <section className="canvas dotted" aria-label="Canvas">
      <Empty icon={Workflow} title="Start with a table">
        <p>
          Click one in the list on the left. Add a second, then drag from a column of one to a column of the
          other to join them.
        </p>
        <div className="row">
          <AddSource trigger={<Button>Add a table</Button>} />
          <Button onClick={() => report(showLoad())}>Load a file</Button>
          {isOutermost && <Button onClick={showPasteSql}>Paste a query</Button>}
        </div>
      </Empty>
    </section>
  );
}
