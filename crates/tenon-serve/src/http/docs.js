// The server describes only what a caller may call, so the description is read again with each key.
const root = new URL("..", document.currentScript.src);
const [form, field, note] = ["sign-in", "key", "status"].map((id) => document.getElementById(id));
let headers = {};

const ui = SwaggerUIBundle({
  dom_id: "#queries",
  spec: {},
  validatorUrl: null,
  defaultModelsExpandDepth: -1,
  displayRequestDuration: true,
  requestInterceptor: (request) => ({ ...request, headers: { ...request.headers, ...headers } }),
});

async function show(key) {
  const offered = key ? { Authorization: `Bearer ${key}` } : {};
  const response = await fetch(new URL("openapi.json", root), { headers: offered });
  const spec = await response.json();
  if (!response.ok) throw new Error(spec.error.message);
  headers = offered;
  spec.servers = [{ url: root.href.replace(/\/$/, "") }];
  ui.specActions.updateSpec(JSON.stringify(spec));
  document.title = `${spec.info.title} API`;
  form.hidden = !spec.components.securitySchemes;
  const count = Object.keys(spec.paths).length;
  const shown = `${count} ${count === 1 ? "query" : "queries"}`;
  note.textContent = key
    ? `Showing ${shown} for this key.`
    : `Showing ${shown}. Give a key to see and call private ones.`;
}

function report(error) {
  form.hidden = false;
  note.textContent = error.message;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  show(field.value.trim()).catch(report);
});
show("").catch(report);
