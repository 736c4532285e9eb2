//! One call from its start to its end. HTTP, MCP and the library all take these steps.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tenon_core::{Code, Diagnostic};
use tenon_project::output::Format;
use tenon_project::serve::ServedQuery;
use tenon_project::{Described, PageRequest};
use uuid::Uuid;

use crate::access::{Caller, Credential};
use crate::answer::{Answer, CacheStatus};
use crate::api::{Api, Version};
use crate::cache::Key;
use crate::endpoints::{admit, foreign_tenant};
use crate::error::{Error, ErrorKind, Result};
use crate::hooks::{CallInfo, Outcome, Via};
use crate::input::{self, Inputs, Read};
use crate::runner::{Chunks, Job, Work};

/// Dropping it writes the log and the metrics and tells the hooks, also if its caller has left.
pub(crate) struct Call {
    pub(crate) api: Api,
    /// A call sees one version of the project from start to end.
    pub(crate) version: Arc<Version>,
    pub(crate) info: CallInfo,
    query_id: String,
    started: Instant,
    result: Option<Result<()>>,
    rows: u64,
    cache: CacheStatus,
}

/// A query that the caller may run, as it is compiled for them.
pub(crate) struct Admitted<'a> {
    query: &'a ServedQuery,
    described: &'a Described,
}

impl Call {
    pub(crate) fn begin(
        api: &Api,
        version: Arc<Version>,
        via: Via,
        query: Option<&ServedQuery>,
        offered_id: Option<&str>,
    ) -> Self {
        let own_id = Uuid::new_v4().to_string();
        // A query id must be ours alone: the database refuses a twin, and cancels by id.
        let (request_id, query_id) = match offered_id.filter(|id| is_fit_id(id)) {
            Some(id) => (id.to_owned(), format!("{id}.{own_id}")),
            None => (own_id.clone(), own_id),
        };
        let query = query.map(|query| query.operation.name.clone());
        let info = CallInfo { request_id, via, query, caller: None };
        api.hooks.iter().for_each(|hooks| hooks.on_start(&info));
        let (api, started, cache) = (api.clone(), Instant::now(), CacheStatus::Bypass);
        Self { api, version, info, query_id, started, result: None, rows: 0, cache }
    }

    pub(crate) fn caller(&self) -> Option<&Caller> {
        self.info.caller.as_deref()
    }

    pub(crate) fn tenant(&self) -> Option<&str> {
        self.caller()?.tenant.as_deref()
    }

    /// Checks the credential, and counts the call against its rate.
    pub(crate) fn identify(&mut self, credential: Credential) -> Result<()> {
        self.info.caller = self.version.gate.identify(credential)?;
        self.api.shared.rates.spend(self.caller(), self.version.config.limits.requests_per_minute)
    }

    pub(crate) fn admit<'a>(&self, query: &'a ServedQuery) -> Result<Admitted<'a>> {
        Ok(Admitted { query, described: admit(query, self.caller(), &self.version.gate)? })
    }

    /// The whole result. Only JSON has pages, and only JSON is cached.
    pub(crate) async fn answer(
        &mut self,
        admitted: &Admitted<'_>,
        inputs: Inputs,
        format: Format,
    ) -> Result<Answer> {
        let (work, page) = self.plan(admitted, inputs, format).await?;
        let (cache, tenant) = (&self.version.cache, self.tenant());
        let answer = match &admitted.query.operation.definition.cache {
            Some(policy) if format == Format::Json => {
                let key = Key::of(work.statement(), tenant, page.as_ref());
                cache.answer(key, tenant, policy, || self.job(admitted, work)).await?
            }
            _ => Box::pin(cache.runner().collect(self.job(admitted, work), format)).await?,
        };
        (self.rows, self.cache) = (answer.row_count, answer.cache);
        Ok(answer)
    }

    pub(crate) async fn stream(
        &self,
        admitted: &Admitted<'_>,
        inputs: Inputs,
        format: Format,
    ) -> Result<Chunks> {
        let (work, _) = self.plan(admitted, inputs, format).await?;
        self.version.cache.runner().stream(self.job(admitted, work), format).await
    }

    pub(crate) fn streamed(&mut self, rows: u64) {
        self.rows = rows;
    }

    /// Says how the call ended. One that is dropped without this was left by its caller.
    pub(crate) fn settle<T>(&mut self, result: &Result<T>) {
        self.result = Some(result.as_ref().map(drop).map_err(Error::clone));
    }

    async fn plan(
        &self,
        &Admitted { query, described }: &Admitted<'_>,
        inputs: Inputs,
        format: Format,
    ) -> Result<(Work, Option<PageRequest>)> {
        let (operation, compiled) = (&query.operation, &described.compiled);
        let limits = &self.version.config.limits;
        let Read { values, mut pages, mut problems } =
            input::read(operation, inputs, limits.largest_page());
        let values = compiled.with_tenant(&values, self.tenant()).map_err(Error::failed)?;
        let bound = compiled.bind(&values);
        if let Err(refusal) = &bound {
            problems.extend(input::broken_rules(operation, &refusal.0));
        }
        if !problems.is_empty() {
            return Err(Error::invalid(problems));
        }
        // All that is left to be wrong is the tenant, if its parameter has rules.
        let statement = bound.map_err(foreign_tenant)?;
        if !pages.is_empty() && format != Format::Json {
            return Err(Error::new(ErrorKind::NotAcceptable, "Pages come only as JSON."));
        }
        let mut plans = Vec::new();
        for page in &pages {
            let planning = self.api.shared.database.page_plan(compiled, &values, page);
            let limit = Duration::from_millis(limits.timeout_ms());
            let planned = tokio::time::timeout(limit, Box::pin(planning)).await;
            plans.push(planned.map_err(Error::unavailable)?.map_err(page_refusal)?);
        }
        match (plans.pop(), &operation.paging) {
            (Some(_), Some(names)) if !plans.is_empty() => {
                Err(Error::invalid_at(&names.before, format!("Give this or `{}`.", names.after)))
            }
            (Some(plan), _) => Ok((Work::Page(Box::new(plan)), pages.pop())),
            (None, _) => Ok((Work::Whole(statement), None)),
        }
    }

    fn job(&self, admitted: &Admitted<'_>, work: Work) -> Job {
        let columns = Some(admitted.described.columns.clone());
        Job { work, query_id: self.query_id.clone(), limits: self.version.config.limits, columns }
    }

    fn log(&self, outcome: &Outcome, error: Option<&Error>) {
        let CallInfo { request_id, via, query, caller } = &self.info;
        macro_rules! log_at {
            ($level:ident) => {
                tracing::$level!(
                    request_id,
                    query_id = (self.query_id != *request_id).then_some(self.query_id.as_str()),
                    via = via.name(),
                    query = query.as_deref(),
                    caller = caller.as_ref().map(|caller| caller.name.as_str()),
                    tenant = self.tenant(),
                    status = outcome.status,
                    ms = outcome.elapsed.as_micros() as f64 / 1000.0,
                    rows = outcome.rows,
                    cache = outcome.cache.name(),
                    error = error.map(Error::to_string),
                    cause = error.and_then(Error::cause),
                    "request"
                )
            };
        }
        match outcome.status {
            500.. => log_at!(error),
            200 if query.is_none() => log_at!(debug),
            _ => log_at!(info),
        }
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        let left = || Err(Error::new(ErrorKind::Cancelled, "The caller left."));
        let error = self.result.take().unwrap_or_else(left).err();
        let status = error.as_ref().map_or(200, |error| error.kind().status());
        let outcome =
            Outcome { status, elapsed: self.started.elapsed(), rows: self.rows, cache: self.cache };
        self.log(&outcome, error.as_ref());
        self.api.shared.metrics.ended(self.info.query.as_deref().unwrap_or_default(), &outcome);
        for hooks in self.api.hooks.iter() {
            match &error {
                Some(error) if matches!(status, 401 | 403) => {
                    hooks.on_auth_failure(&self.info, error)
                }
                Some(error) => hooks.on_error(&self.info, error),
                None => {}
            }
            hooks.on_end(&self.info, &outcome);
        }
    }
}

/// An id goes into logs, headers and SQL, so any other is replaced by one of ours.
fn is_fit_id(id: &str) -> bool {
    (1..=128).contains(&id.len())
        && id.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.:".contains(&b))
}

fn page_refusal(error: tenon_project::Error) -> Error {
    match error.diagnostics() {
        [Diagnostic { code: Code::InvalidCursor, message, .. }, ..] => {
            Error::new(ErrorKind::InvalidCursor, message)
        }
        [Diagnostic { code: Code::Unpageable, .. }, ..] => {
            Error::invalid_at("", "This query cannot be paged.").because(error)
        }
        _ => error.into(),
    }
}
