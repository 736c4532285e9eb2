/** Gives the hooks their client: `<ClientContext.Provider value={createClient(...)}>`. */
export const ClientContext = createContext<Client | null>(null);

/** The client of the nearest `ClientContext`. */
export function useClient(): Client {
  const client = useContext(ClientContext);
  if (!client) throw new Error("Put a <ClientContext.Provider> above the components that use queries.");
  return client;
}

export type HookOptions<R, Data> = Omit<UseQueryOptions<Answer<R>, Error, Data>, "queryKey" | "queryFn">;

export type PagesHookOptions<R> = Omit<
  UseInfiniteQueryOptions<Page<R>, Error, InfiniteData<Page<R>>, readonly unknown[], string | null>,
  "queryKey" | "queryFn" | "initialPageParam" | "getNextPageParam"
>;

/** Any query, by its name. */
export function useNamed<N extends QueryName, Data = Answer<Row<N>>>(
  name: N,
  params: Params<N>,
  options?: HookOptions<Row<N>, Data>,
): UseQueryResult<Data> {
  return useQuery({ ...queryOptions(useClient(), name, params), ...options });
}

/** The pages of any query, by its name. */
export function useNamedPages<N extends PagedName>(
  name: N,
  params: Params<N>,
  size: number,
  options?: PagesHookOptions<Row<N>>,
): UseInfiniteQueryResult<InfiniteData<Page<Row<N>>>> {
  return useInfiniteQuery({ ...pagesOptions(useClient(), name, params, size), ...options });
}
