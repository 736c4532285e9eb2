import { ChevronRight } from "lucide-react";
import { Fragment } from "react";
import { Button } from "../controls/Button";
import { openInner } from "../state/running";
import { useView } from "../state/view";

export function Breadcrumbs() {
  const { breadcrumbs } = useView();
  if (breadcrumbs.length < 2) return null;
  return (
    <nav className="bar breadcrumbs" aria-label="Breadcrumb">
      {breadcrumbs.slice(0, -1).map(({ label, focus }) => (
        <Fragment key={focus}>
          <Button look="link" onClick={() => openInner(focus)}>
            {label}
          </Button>
          <ChevronRight className="muted" />
        </Fragment>
      ))}
      <strong className="clip" aria-current="location">
        {breadcrumbs.at(-1)?.label}
      </strong>
    </nav>
  );
}
