import { useState } from "react";
import type { CacheMode, Caching, Endpoint } from "../bindings";
import { Button } from "../controls/Button";
import { Actions, Checkbox, type Choice, Field, Form, Input, NamesInput, Select } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { applyEdit } from "../state/editing";
import { useAttempt } from "../state/hooks";
import { useProject } from "../state/view";

const MODES: Choice<CacheMode | null>[] = [
  { value: null, label: "None" },
  { value: "cache_first", label: "Use it while it is fresh" },
  { value: "stale_while_revalidate", label: "Use it, and renew it meanwhile" },
  { value: "network_first", label: "Use it when the database fails" },
];

const NEW_CACHE: Caching = { fresh_seconds: "60", mode: "cache_first", stale_seconds: "", tags: [] };

/** Who may call a query, at which path, and for how long its answers are kept. */
export function Rules({ name, saved }: { name: string | null; saved: Endpoint }) {
  const { has_tenants } = useProject();
  const [endpoint, setEndpoint] = useState(saved);
  const { failure, attempt } = useAttempt();
  const change = (part: Partial<Endpoint>) => setEndpoint({ ...endpoint, ...part });
  const { cache } = endpoint;
  const changeCache = (part: Partial<Caching>) => change({ cache: { ...(cache ?? NEW_CACHE), ...part } });
  const isChanged = JSON.stringify(endpoint) !== JSON.stringify(saved);
  return (
    <Form onSubmit={() => attempt(() => applyEdit({ type: "set_endpoint", endpoint }))}>
      <h2 className="heading">Rules</h2>
      <Field label="Route">
        <Input
          placeholder={name ?? "Its name"}
          value={endpoint.route}
          onChange={(route) => change({ route })}
        />
      </Field>
      <Checkbox
        label="Public: it needs no key"
        checked={endpoint.public}
        onChange={(isPublic) => change({ public: isPublic })}
      />
      {!endpoint.public && (
        <div className="row">
          <Field label="One of these roles">
            <NamesInput placeholder="Any" names={endpoint.roles} onChange={(roles) => change({ roles })} />
          </Field>
          <Field label="All of these scopes">
            <NamesInput
              placeholder="None"
              names={endpoint.scopes}
              onChange={(scopes) => change({ scopes })}
            />
          </Field>
        </div>
      )}
      <Field label="Cache">
        <Select
          label="Cache"
          value={cache?.mode ?? null}
          choices={MODES}
          onChange={(mode) => (mode === null ? change({ cache: null }) : changeCache({ mode }))}
        />
      </Field>
      {cache && (
        <div className="row">
          <Field label="Seconds fresh">
            <Input value={cache.fresh_seconds} onChange={(fresh_seconds) => changeCache({ fresh_seconds })} />
          </Field>
          {cache.mode === "stale_while_revalidate" && (
            <Field label="Seconds stale">
              <Input
                placeholder="Automatic"
                value={cache.stale_seconds}
                onChange={(stale_seconds) => changeCache({ stale_seconds })}
              />
            </Field>
          )}
          <Field label="Cache tags">
            <NamesInput placeholder="orders" names={cache.tags} onChange={(tags) => changeCache({ tags })} />
          </Field>
        </div>
      )}
      <Field label="Tenant">
        <Select
          label="Tenant"
          value={endpoint.tenant_manual}
          choices={[
            {
              value: false,
              label: has_tenants ? "Limit every table to the caller’s" : "None in this project",
            },
            { value: true, label: "The query uses a parameter named tenant" },
          ]}
          onChange={(tenant_manual) => change({ tenant_manual })}
        />
      </Field>
      {(has_tenants || endpoint.tenant_manual) && (
        <Checkbox
          label="A caller with no tenant sees every tenant’s rows"
          checked={!endpoint.tenant_required}
          onChange={(isOptional) => change({ tenant_required: !isOptional })}
        />
      )}
      <Refusal failure={failure} />
      <Actions>
        <Button look={isChanged ? "primary" : "plain"} type="submit" disabled={!isChanged}>
          Apply
        </Button>
      </Actions>
    </Form>
  );
}
