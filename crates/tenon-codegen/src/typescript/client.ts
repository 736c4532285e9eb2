export type QueryName = keyof Queries;
export type Params<N extends QueryName> = Queries[N]["params"];
export type Row<N extends QueryName> = Queries[N]["row"];
export type PagedName = { [N in QueryName]: Queries[N]["paged"] extends true ? N : never }[QueryName];

/** The parameters may be left out if none is required. */
type Arguments<N extends QueryName, Options> =
  Record<never, never> extends Params<N>
    ? [params?: Params<N>, options?: Options]
    : [params: Params<N>, options?: Options];

interface Route {
  path: string;
  /** What the query calls `page_size`, `after` and `before`. */
  paging?: [string, string, string];
}

export interface Answer<R> {
  meta: { name: string; type: string }[];
  data: R[];
  rows: number;
  totals?: R;
  extremes?: { min: R; max: R };
  rows_before_limit_at_least?: number;
  statistics: { elapsed: number; rows_read: number; bytes_read: number };
}

export interface Page<R> extends Answer<R> {
  page: { start_cursor: string | null; end_cursor: string | null; has_next: boolean; has_previous: boolean };
}

export interface PageRequest {
  size: number;
  after?: string | null | undefined;
  before?: string | null | undefined;
}

export interface CallOptions {
  /** Aborting stops the query on the database. */
  signal?: AbortSignal | undefined;
}

export interface ClientOptions {
  /** Such as `https://api.example.com`. By default, the page's own origin. */
  baseUrl?: string;
  /** An API key or a JWT, or a function that gives one for each request. */
  token?: string | (() => string | undefined | Promise<string | undefined>);
  headers?: Record<string, string>;
  fetch?: typeof fetch;
  /** Starts the TanStack Query keys. By default no two clients share one, so neither do two users. */
  cacheKey?: string;
}

export interface Client {
  readonly cacheKey: string;
  query<N extends QueryName>(name: N, ...rest: Arguments<N, CallOptions>): Promise<Answer<Row<N>>>;
  page<N extends PagedName>(
    name: N,
    params: Params<N>,
    page: PageRequest,
    options?: CallOptions,
  ): Promise<Page<Row<N>>>;
  /** The rows as they arrive. It throws if the result is cut short. */
  stream<N extends QueryName>(name: N, ...rest: Arguments<N, CallOptions>): AsyncGenerator<Row<N>>;
  /** A response whose body is the rows as CSV. */
  csv<N extends QueryName>(name: N, ...rest: Arguments<N, CallOptions>): Promise<Response>;
}

/** A refusal or a failure. Branch on `type`, such as `invalid_input`. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  readonly status: number;
  readonly type: string;
  readonly details: { path: string; message: string }[];
  /** Finds the request in the server's log. */
  readonly requestId: string | null;

  constructor(response: Response, error?: Pick<ApiError, "type" | "message" | "details">) {
    super(error?.message ?? `The server answered with status ${response.status}.`);
    this.status = response.status;
    this.type = error?.type ?? "unknown";
    this.details = error?.details ?? [];
    this.requestId = response.headers.get("X-Request-Id");
  }
}

let clientCount = 0;

export function createClient(settings: ClientOptions = {}): Client {
  async function send(name: QueryName, inputs: unknown, accept: string, options?: CallOptions): Promise<Response> {
    const token = typeof settings.token === "function" ? await settings.token() : settings.token;
    const headers = new Headers(settings.headers);
    headers.set("Accept", accept);
    headers.set("Content-Type", "application/json");
    if (token) headers.set("Authorization", `Bearer ${token}`);
    const url = (settings.baseUrl ?? "").replace(/\/+$/, "") + routeOf(name).path;
    const request = { method: "POST", headers, body: toJson(inputs), signal: options?.signal ?? null };
    const response = await (settings.fetch ?? fetch)(url, request);
    if (response.ok) return response;
    // A proxy's error is not in the envelope.
    const body = (await response.json().catch(() => null)) as { error?: ApiError } | null;
    throw new ApiError(response, body?.error);
  }
  async function json<T>(name: QueryName, inputs: unknown, options?: CallOptions): Promise<T> {
    return (await (await send(name, inputs, "application/json", options)).json()) as T;
  }
  return {
    cacheKey: settings.cacheKey ?? `tenon-${++clientCount}`,
    query: (name, ...[params, options]) => json(name, params, options),
    page(name, params, page, options) {
      const [size, after, before] = routeOf(name).paging ?? ["page_size", "after", "before"];
      const paging = { [size]: page.size, [after]: page.after ?? undefined, [before]: page.before ?? undefined };
      return json(name, Object.assign(paging, params), options);
    },
    async *stream(name, ...[params, options]) {
      yield* jsonLines<Row<typeof name>>(await send(name, params, "application/x-ndjson", options));
    },
    csv: (name, ...[params, options]) => send(name, params, "text/csv", options),
  };
}

function routeOf(name: QueryName): Route {
  return routes[name];
}

/** Plain JSON would refuse a bigint, and turn NaN into the null that unsets a filter. */
function toJson(inputs: unknown): string {
  return JSON.stringify(inputs ?? {}, (_, value: unknown) =>
    typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value,
  );
}

async function* jsonLines<T>(response: Response): AsyncGenerator<T> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  if (!reader) return;
  let rest = "";
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) yield JSON.parse(line) as T;
    }
  } finally {
    await reader.cancel().catch(() => undefined);
  }
  if (rest) throw new Error("The result was cut short.");
}

/** A refusal would only be repeated. */
function isWorthRetrying(failures: number, error: Error): boolean {
  return failures < 3 && !(error instanceof ApiError && error.status !== 429 && error.status !== 503);
}

/** Options for `useQuery`, `prefetchQuery` and their kin, in any of TanStack Query's frameworks. */
export function queryOptions<N extends QueryName>(client: Client, name: N, params: Params<N>) {
  return {
    queryKey: [client.cacheKey, name, JSON.parse(toJson(params))] as readonly unknown[],
    queryFn: ({ signal }: { signal: AbortSignal }) => client.query(name, params, { signal }),
    retry: isWorthRetrying,
  };
}

/** Options for `useInfiniteQuery` and its kin. */
export function pagesOptions<N extends PagedName>(client: Client, name: N, params: Params<N>, size: number) {
  return {
    queryKey: [...queryOptions(client, name, params).queryKey, "pages", size] as readonly unknown[],
    queryFn: ({ pageParam, signal }: { pageParam: string | null; signal: AbortSignal }) =>
      client.page(name, params, { size, after: pageParam }, { signal }),
    initialPageParam: null as string | null,
    getNextPageParam: ({ page }: Page<Row<N>>) => (page.has_next ? page.end_cursor : null),
    retry: isWorthRetrying,
  };
}
