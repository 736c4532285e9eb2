//! Saved queries as the tools of a Model Context Protocol server.

use std::collections::HashSet;
use std::sync::Arc;

use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, Implementation,
    JsonObject, ListToolsResult, PaginatedRequestParams, ServerCapabilities, ServerConfig, Tool,
    ToolAnnotations,
};
use rmcp::service::{NotificationContext, RequestContext};
use rmcp::transport::async_rw::AsyncRwTransport;
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};
use secrecy::SecretString;
use serde_json::Value as Json;
use tenon_core::Value;
use tenon_project::serve::{Operation, ServedQuery};
use tokio::io::{AsyncRead, AsyncWrite};

use crate::access::Credential;
use crate::api::{Api, Version};
use crate::endpoints::admit;
use crate::error::{Error, StartError};
use crate::hooks::Via;
use crate::input::Given;
use crate::request::Request;

const INSTRUCTIONS: &str = "Each tool runs a saved ClickHouse query and only reads. Rows are in \
    `data`. Integers of 64 bits and more, and decimals, are strings both ways. Where a result may \
    be long, give `page_size`, and pass `page.end_cursor` as `after` to go on.";

/// What a message may have beyond `body_bytes`, for all that is not a query's inputs.
const ENVELOPE_BYTES: u64 = 4 << 10;

#[derive(Clone)]
struct Tools {
    api: Api,
    /// Checked at each request, so that expiry and revocation end a session's access.
    credential: Credential,
}

impl Api {
    /// Speaks MCP until `input` ends, offering the queries that the holder of `token` may call.
    /// The project is reloaded as its files change. It is for `tenon mcp`.
    #[doc(hidden)]
    pub async fn serve_mcp(
        &self,
        token: Option<SecretString>,
        input: impl AsyncRead + Send + Unpin + 'static,
        output: impl AsyncWrite + Send + Unpin + 'static,
    ) -> Result<(), StartError> {
        let credential = token.map_or(Credential::None, Credential::Token);
        let tools = Tools { api: self.clone(), credential };
        if tools.list().map_err(|error| StartError::Mcp(error.to_string()))?.is_empty() {
            tracing::warn!("no query can be called with this credential, so there are no tools");
        }
        let _watcher = self.watch();
        let broke_off =
            |cause: String| StartError::Mcp(format!("The MCP session broke off: {cause}."));
        let longest = self.version().config.limits.body_bytes().saturating_add(ENVELOPE_BYTES);
        let transport = AsyncRwTransport::new_server(input, output)
            .with_max_line_length(usize::try_from(longest).unwrap_or(usize::MAX));
        let session = tools.serve(transport).await.map_err(|e| broke_off(e.to_string()))?;
        let ended = session.waiting().await;
        self.cancel_queries().await;
        ended.map(drop).map_err(|error| broke_off(error.to_string()))
    }
}

impl Tools {
    fn list(&self) -> Result<Vec<Tool>, Error> {
        let version = self.api.version();
        let caller = version.gate.identify(self.credential.clone())?;
        let callable = named(&version)
            .filter(|(_, query)| admit(query, caller.as_deref(), &version.gate).is_ok());
        let largest_page = version.config.limits.largest_page();
        Ok(callable.map(|(name, query)| tool(name, &query.operation, largest_page)).collect())
    }
}

impl ServerHandler for Tools {
    fn get_info(&self) -> ServerConfig {
        let capabilities = ServerCapabilities::builder().enable_tools().enable_tool_list_changed();
        ServerConfig::new(capabilities.build())
            .with_server_info(Implementation::new("tenon", env!("CARGO_PKG_VERSION")))
            .with_instructions(INSTRUCTIONS)
    }

    async fn on_initialized(&self, context: NotificationContext<RoleServer>) {
        let (tools, mut changes) = (self.clone(), self.api.shared.changes.subscribe());
        let mut told = tools.list().ok();
        tokio::spawn(async move {
            while changes.changed().await.is_ok() && !context.peer.is_transport_closed() {
                let now = tools.list().ok();
                if std::mem::replace(&mut told, now) != told {
                    context.peer.notify_tool_list_changed().await.ok();
                }
            }
        });
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        let refusal =
            |error: Error| ErrorData::invalid_request(error.to_string(), Some(error.envelope()));
        Ok(ListToolsResult::with_all_items(self.list().map_err(refusal)?))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let version = self.api.version();
        let Some((_, query)) = named(&version).find(|(name, _)| *name == request.name) else {
            return Err(ErrorData::invalid_params("There is no such tool.", None));
        };
        let input = |(name, value): (String, Json)| match has_double(&value) {
            true => (name, Given::Rounded(value.into())),
            false => (name, Given::Json(value.into())),
        };
        let inputs = request.arguments.unwrap_or_default().into_iter().map(input).collect();
        let credential = self.credential.clone();
        let request = Request { inputs, credential, ..Request::new(&query.operation.name) };
        let answer = tokio::select! {
            answer = self.api.call_via(Via::Mcp, request) => answer,
            () = context.ct.cancelled() => return Err(ErrorData::internal_error("Cancelled.", None)),
        };
        let result = match answer {
            Ok(answer) => {
                let text = String::from_utf8_lossy(&answer.body);
                let mut result = CallToolResult::success(vec![ContentBlock::text(&*text)]);
                result.structured_content = Value::from_json(&text).ok().map(to_json);
                result
            }
            Err(error) => {
                CallToolResult::error(vec![ContentBlock::text(error.envelope().to_string())])
            }
        };
        Ok(result.into())
    }
}

/// Each query with a name that every client takes for a tool. One that is already fit keeps it.
fn named(version: &Version) -> impl Iterator<Item = (String, &ServedQuery)> {
    const LONGEST: usize = 64;
    let fit = |name: &str, length| -> String {
        let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
        name.chars().take(length).map(plain).collect()
    };
    let queries = version.endpoints.all.iter().map(|query| &**query);
    let mut taken: HashSet<_> = queries.clone().map(|query| query.operation.name.clone()).collect();
    queries.map(move |query| {
        let own = &query.operation.name;
        let (mut name, mut number) = (fit(own, LONGEST), 1);
        while name != *own && !taken.insert(name.clone()) {
            number += 1;
            name = format!("{}_{number}", fit(own, LONGEST - 6));
        }
        (name, query)
    })
}

fn tool(name: String, operation: &Operation, largest_page: u64) -> Tool {
    let object = |schema: Value| match to_json(schema) {
        Json::Object(entries) => Arc::new(entries),
        _ => Arc::new(JsonObject::new()),
    };
    let definition = &operation.definition;
    let summary =
        operation.summary().map_or_else(|| format!("Runs `{}`.", operation.name), str::to_owned);
    let description = Vec::from_iter([summary].into_iter().chain(definition.description.clone()));
    Tool::new(name, description.join("\n\n"), object(operation.input_schema(largest_page)))
        .with_title(definition.title.as_ref().unwrap_or(&operation.name))
        .with_raw_output_schema(object(operation.answer_schema()))
        .with_annotations(ToolAnnotations::new().read_only(true).open_world(false))
}

fn has_double(value: &Json) -> bool {
    match value {
        Json::Number(number) => number.is_f64(),
        Json::Array(items) => items.iter().any(has_double),
        Json::Object(entries) => entries.values().any(has_double),
        _ => false,
    }
}

/// `serde_json` reads some floats a bit off, where the standard library is exact.
fn to_json(value: Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Bool(flag) => flag.into(),
        Value::String(text) => text.into(),
        Value::Number(text) => (text.parse::<i64>().map(Json::from))
            .or_else(|_| text.parse::<f64>().map(Json::from))
            .unwrap_or_default(),
        Value::Array(items) => items.into_iter().map(to_json).collect(),
        Value::Object(entries) => {
            entries.into_iter().map(|(key, item)| (key, to_json(item))).collect()
        }
    }
}
