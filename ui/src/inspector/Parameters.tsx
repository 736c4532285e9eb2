import { useState } from "react";
import type { ParameterView } from "../bindings";
import { Button } from "../controls/Button";
import { classes } from "../controls/classes";
import { Popover } from "../controls/Popover";
import { hasError, ProblemSign } from "../shelves/Problems";
import { usePointer } from "../state/pointing";
import { type TabState, updateTab } from "../state/tabs";
import { useView } from "../state/view";
import { CompactValue } from "../values/CompactValue";
import { ParameterEditor } from "./ParameterEditor";

/** More values than this, which the form cannot set, would push the result types out of sight. */
const MAX_WRITTEN = 3;

export function Parameters({ tab }: { tab: TabState }) {
  const { parameters } = useView();
  const [showsAll, setShowsAll] = useState(false);
  if (parameters.length === 0) return null;
  const inputs = parameters.filter(({ is_input }) => is_input);
  const written = parameters.length - inputs.length;
  const isFoldable = written > MAX_WRITTEN;
  return (
    <section className="facts" aria-label="Parameters">
      <h2 className="heading">Parameters</h2>
      <ul>
        {(isFoldable && !showsAll ? inputs : parameters).map((parameter) => (
          <ParameterRow key={parameter.spec.name} tab={tab} parameter={parameter} />
        ))}
      </ul>
      {isFoldable && (
        <Button
          look="quiet"
          className="small facts-more"
          aria-expanded={showsAll}
          onClick={() => setShowsAll(!showsAll)}
        >
          {showsAll ? "Hide" : "Show"} the {written} values written in filters
        </Button>
      )}
    </section>
  );
}

function ParameterRow({ tab, parameter }: { tab: TabState; parameter: ParameterView }) {
  const { spec, problems, data_type, display } = parameter;
  const { name } = spec;
  // What an empty box means.
  const placeholder = spec.optional ? "Any" : display || parameter.input.placeholder;
  const setValues = (values: string[]) =>
    updateTab(tab.id, (now) => ({
      values: [...now.values.filter((value) => value.name !== name), { name, values }],
    }));
  const trigger = (
    <button
      type="button"
      className={classes("parameter-name row", hasError(problems) && "broken")}
      aria-label={`Edit parameter ${name}`}
      title={spec.description || name}
    >
      <ProblemSign problems={problems} />
      <span className="clip">{name}</span>
    </button>
  );
  return (
    <li className="fact" {...usePointer(parameter.path)}>
      {parameter.is_input ? (
        <Popover label={`Parameter ${name}`} trigger={trigger} side="left" width={340}>
          {(close) => <ParameterEditor parameter={parameter} close={close} />}
        </Popover>
      ) : (
        <span className="clip">{name}</span>
      )}
      <span className="mono muted clip" title={data_type}>
        {data_type}
      </span>
      {parameter.is_input ? (
        <CompactValue
          label={name}
          input={{ ...parameter.input, placeholder }}
          values={tab.values.find((value) => value.name === name)?.values ?? spec.default}
          onChange={setValues}
        />
      ) : (
        <span className="clip" title={display}>
          {display}
        </span>
      )}
    </li>
  );
}
