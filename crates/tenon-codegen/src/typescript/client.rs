//! A TypeScript file that calls a server's queries with `fetch`, and its React hooks.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;

use heck::ToLowerCamelCase;
use tenon_core::DataType;
use tenon_core::catalog::Table;

use super::types::{key, own_key, string, type_of};
use super::{File, doc};
use crate::Unrepresentable;
use crate::api::{Operation, Paging};
use crate::names::Names;
use crate::record::{HEADER, Query, Record, Role, Writer, doc_lines};

const REACT_IMPORTS: &str = r#"import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import type {
  InfiniteData,
  UseInfiniteQueryOptions,
  UseInfiniteQueryResult,
  UseQueryOptions,
  UseQueryResult,
} from "@tanstack/react-query";
import { createContext, useContext } from "react";
"#;

/// What would follow `use` in the names that the file already has.
const TAKEN_HOOKS: [&str; 6] =
    ["Client", "Context", "InfiniteQuery", "Named", "NamedPages", "Query"];

pub(crate) struct ClientFile {
    types: File,
    routes: HashMap<String, (String, Option<Paging>)>,
    /// The lines of the `Queries` interface and of the `routes` constant.
    entries: [String; 2],
    /// `None` without React.
    hooks: Option<String>,
    hook_names: Names,
}

impl ClientFile {
    pub(crate) fn new(operations: &[&Operation], has_zod: bool, has_hooks: bool) -> Self {
        let route =
            |each: &&Operation| (each.name.clone(), (each.path.clone(), each.paging.clone()));
        let mut hook_names = Names::default();
        for name in TAKEN_HOOKS {
            hook_names.claim(name.to_owned(), "");
        }
        Self {
            types: File::new(has_zod),
            routes: operations.iter().map(route).collect(),
            entries: Default::default(),
            hooks: has_hooks.then(String::new),
            hook_names,
        }
    }

    fn write_hooks(&mut self, stem: &str, query: &Query<'_>, params: &str, is_paged: bool) {
        let Some(hooks) = &mut self.hooks else { return };
        let (name, row) = (string(query.name), &query.row.name);
        let default = if query.params.may_be_empty() { " = {}" } else { "" };
        let hook = self.hook_names.claim(stem.to_owned(), "");
        _ = write!(
            hooks,
            "
{}export function use{hook}<Data = Answer<{row}>>(
  params: {params}{default},
  options?: HookOptions<{row}, Data>,
): UseQueryResult<Data> {{
  return useNamed({name}, params, options);
}}
",
            doc("", &doc_lines(query.summary)),
        );
        if is_paged {
            let hook = self.hook_names.claim(format!("{hook}Pages"), "");
            _ = write!(
                hooks,
                "
export function use{hook}(
  params: {params},
  size: number,
  options?: PagesHookOptions<{row}>,
): UseInfiniteQueryResult<InfiniteData<Page<{row}>>> {{
  return useNamedPages({name}, params, size, options);
}}
"
            );
        }
    }
}

impl Writer for ClientFile {
    fn type_of(
        &mut self,
        _: &str,
        _: &str,
        data_type: &DataType,
        role: Role,
    ) -> Result<String, Unrepresentable> {
        type_of(data_type, role)
    }

    /// A server has no tables to offer.
    fn table(&mut self, _: &str, _: &Table, _: &Record<'_>, _: Option<&Record<'_>>) {}

    fn query(&mut self, stem: &str, query: &Query<'_>) -> Result<(), String> {
        let (path, paging) = self.routes.remove(query.name).ok_or("It is not served.")?;
        let prefix = self.types.constants.claim(stem.to_lower_camel_case(), "");
        self.types.record(&query.row, &format!("{prefix}Row"));
        let mut params = "Record<string, never>";
        if !query.params.fields.is_empty() {
            self.types.record(&query.params, &format!("{prefix}Params"));
            params = &query.params.name;
        }
        let [queries, routes] = &mut self.entries;
        let (name, row, is_paged) = (query.name, &query.row.name, paging.is_some());
        *queries += &doc("  ", &doc_lines(query.summary));
        _ = writeln!(
            queries,
            "  {}: {{ params: {params}; row: {row}; paged: {is_paged} }};",
            key(name)
        );
        let paging = paging.map(|Paging { size, after, before }| {
            format!(", paging: [{}]", [size, after, before].map(|name| string(&name)).join(", "))
        });
        let (path, paging) = (string(&path), paging.unwrap_or_default());
        _ = writeln!(routes, "  {}: {{ path: {path}{paging} }},", own_key(name));
        self.write_hooks(stem, query, params, is_paged);
        Ok(())
    }

    fn finish(self: Box<Self>, imports: &BTreeMap<&str, BTreeSet<&str>>) -> String {
        let Self { types, entries: [queries, routes], hooks, .. } = *self;
        let react = if hooks.is_some() { REACT_IMPORTS } else { "" };
        let mut file = HEADER.to_owned() + &types.imports(react, imports) + &types.code;
        _ = write!(
            file,
            "
/** What each query takes and gives, by its name. */
export interface Queries {{
{queries}}}

const routes: Record<QueryName, Route> = {{
{routes}}};

{}",
            include_str!("client.ts"),
        );
        if let Some(hooks) = hooks {
            _ = write!(file, "\n{}{hooks}", include_str!("hooks.ts"));
        }
        file
    }
}
