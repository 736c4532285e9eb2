import { ArrowLeft, CircleAlert, Plus, Sparkles } from "lucide-react";
import type { ReactNode } from "react";
import type { Diagram, RouteSpec } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { Input } from "../controls/fields";
import { Menu, MenuItem } from "../controls/Menu";
import { search } from "../controls/search";
import { RelationshipEditor } from "./RelationshipEditor";
import { NO_PAIR } from "./RouteFields";
import { draftKey, LIST, showSide, useDesigner } from "./state";
import { Suggestions } from "./Suggestions";

export function SidePane({ diagram }: { diagram: Diagram }) {
  const side = useDesigner((state) => state.side);
  const saved = diagram.relationships.find(({ spec }) => side.type === "saved" && spec.name === side.name);
  if (side.type === "suggestions") {
    return (
      <Page title="Suggestions">
        <Suggestions />
      </Page>
    );
  }
  const initial = side.type === "new" ? side.spec : saved?.spec;
  if (!initial) return <List diagram={diagram} />;
  return (
    <Page title={saved ? initial.name : `New ${initial.route.type === "chain" ? "chain" : "relationship"}`}>
      <RelationshipEditor key={draftKey(initial)} diagram={diagram} initial={initial} saved={saved} />
    </Page>
  );
}

function Page({ title, children }: { title: string; children: ReactNode }) {
  return (
    <aside className="pane designer-side" aria-label={title}>
      <div className="bar">
        <IconButton icon={ArrowLeft} label="All relationships" onClick={() => showSide(LIST)} />
        <strong className="clip">{title}</strong>
      </div>
      <div className="grow designer-page">
        <div className="stack">{children}</div>
      </div>
    </aside>
  );
}

function startNew(route: RouteSpec) {
  showSide({ type: "new", spec: { name: "", description: "", kind: null, alias: "", route } });
}

export function found({ relationships }: Diagram, text: string) {
  return search(relationships, text, ({ spec, route }) => `${spec.name} ${route} ${spec.description}`);
}

function List({ diagram }: { diagram: Diagram }) {
  const text = useDesigner((state) => state.search);
  const drafts = useDesigner((state) => state.drafts);
  const shown = found(diagram, text);
  const link = { from: "", to: "", keys: [NO_PAIR], cardinality: null };
  return (
    <aside className="pane designer-side" aria-label="Relationships of the library">
      <div className="stack designer-tools">
        <Input
          aria-label="Search relationships and tables"
          placeholder="Search relationships and tables"
          value={text}
          onChange={(search) => useDesigner.setState({ search })}
        />
        <div className="row">
          <Button className="grow" onClick={() => showSide({ type: "suggestions" })}>
            <Sparkles /> Suggest
          </Button>
          <Menu
            trigger={
              <Button className="grow">
                <Plus /> New
              </Button>
            }
          >
            <MenuItem label="Relationship" onSelect={() => startNew({ type: "link", link })} />
            <MenuItem label="Chain" onSelect={() => startNew({ type: "chain", steps: ["", ""] })} />
          </Menu>
        </div>
      </div>
      <ul className="grow designer-list">
        {shown.map(({ spec, spec: { name, description }, badge, route, problem }, index) => (
          <li key={`${index}/${name}`}>
            <button
              type="button"
              aria-label={`Edit ${name}`}
              title={problem ?? description}
              onClick={() => showSide({ type: "saved", name })}
            >
              <span className="row">
                {problem && <CircleAlert aria-label="Has a problem" />}
                <span className="grow clip">{name}</span>
                <span className="hint">{drafts[draftKey(spec)] ? "not saved" : badge}</span>
              </span>
              <span className="hint clip">{route}</span>
            </button>
          </li>
        ))}
        {shown.length === 0 && (
          <li className="muted">
            {text
              ? "No relationship matches."
              : "None yet. Press Suggest, or drag a column onto the one it refers to."}
          </li>
        )}
      </ul>
    </aside>
  );
}
