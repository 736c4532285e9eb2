//! A server, and the requests that it takes.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tenon_core::{DataType, ResultColumn, Statement};

use crate::account::{
    Account, ServerInfo, VERSION_QUERY, check_version, effects_query, settings_query,
};
use crate::embedded::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::options::ConnectOptions;
use crate::result::{ResultSet, Row, cell};
use crate::run::Run;
use crate::transport::Transport;

/// Long enough for a hosted service to wake up.
const GREETING_TIMEOUT: Duration = Duration::from_secs(60);

/// An account on a server. Clones are cheap, and each may run queries at the same time.
#[derive(Clone)]
pub struct Connection {
    pub(crate) transport: Arc<Transport>,
    pub(crate) account: Arc<Account>,
}

impl Connection {
    /// Signs in, and reads the server's version and the account's settings.
    pub async fn open(options: ConnectOptions) -> Result<Connection> {
        let (wants_progress, compresses) = (options.wants_progress, options.compression);
        let transport = Arc::new(Transport::new(options)?);
        let stranger = Connection { transport: transport.clone(), account: Arc::default() };
        let patience = transport.timeout.unwrap_or(GREETING_TIMEOUT);
        let mut account = match tokio::time::timeout(patience, stranger.greet(compresses)).await {
            Ok(account) => account.map_err(|error| explain_greeting(error, &transport))?,
            Err(_) => return Err(transport.unreachable("it does not answer")),
        };
        account.reports_progress &= wants_progress;
        Ok(Connection { transport, account: Arc::new(account) })
    }

    /// Connects to the embedded engine of a data folder, starting it if need be.
    pub async fn embedded(folder: impl AsRef<Path>) -> Result<Connection> {
        Self::open(ConnectOptions::embedded(Engine::start(folder).await?)).await
    }

    async fn greet(&self, compresses: bool) -> Result<Account> {
        let plain = self.without_defaults();
        let rows = plain.lookup(Statement::new(VERSION_QUERY)).await?;
        let version = rows.first().map_or("", |row| cell(row, 0)).to_owned();
        // An old server would not understand the next query.
        check_version(&version)?;
        let rows = plain.lookup(Statement::new(settings_query())).await?;
        let mut effects = Vec::new();
        if !self.transport.settings.is_empty() {
            effects =
                self.lookup(Statement::new(effects_query())).await.map_err(explain_defaults)?;
        }
        Account::new(version, &rows, effects.first(), compresses)
    }

    /// The same account, on which the server refuses writes. Reads, settings, table functions and
    /// cancelling work as before. An account that may not set `readonly` stays as it is, which
    /// [`ServerInfo::readonly`] tells.
    #[must_use]
    pub fn read_only(&self) -> Connection {
        if !self.account.can_give_up_writes {
            return self.clone();
        }
        let mut account = (*self.account).clone();
        (account.info.readonly, account.can_give_up_writes) = (2, false);
        Connection { account: Arc::new(account), ..self.with_settings([("readonly", "2")]) }
    }

    /// The same account, for many short queries on one runtime. Sockets to the embedded engine are
    /// reused, as those to a server are, and it is not first asked whether it is up. So if it dies,
    /// a query fails before it is started again.
    #[must_use]
    #[doc(hidden)]
    pub fn kept_open(&self) -> Connection {
        let transport = Arc::new(self.transport.kept_open(&self.info().user));
        Connection { transport, account: self.account.clone() }
    }

    /// The same account with no time limit, for a statement that must not be stopped halfway.
    #[must_use]
    #[doc(hidden)]
    pub fn without_timeout(&self) -> Connection {
        self.with_transport(|transport| transport.timeout = None)
    }

    /// For reading `system` tables, which a default such as `max_result_rows` must not cut.
    pub(crate) fn without_defaults(&self) -> Connection {
        self.with_transport(|transport| transport.settings.clear())
    }

    /// The same connection, sending these settings too. The account must be allowed to change them.
    #[must_use]
    #[doc(hidden)]
    pub fn with_settings<'a>(
        &self,
        settings: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Self {
        let settings = settings.into_iter().map(|(name, text)| (name.into(), text.into()));
        self.with_transport(|transport| transport.settings.extend(settings))
    }

    fn with_transport(&self, change: impl FnOnce(&mut Transport)) -> Connection {
        let mut transport = (*self.transport).clone();
        change(&mut transport);
        Connection { transport: Arc::new(transport), account: self.account.clone() }
    }

    /// The server's URL without credentials, or words for the embedded engine.
    pub fn address(&self) -> &str {
        &self.transport.name
    }

    /// The server's version and the account's settings, as they were on connecting.
    pub fn info(&self) -> &ServerInfo {
        &self.account.info
    }

    /// Streams a result. Nothing is sent until the first event or row is asked for.
    pub fn run(&self, statement: &Statement) -> Run {
        Run::new(self.clone(), statement.clone())
    }

    /// Reads a whole result into memory.
    pub async fn fetch(&self, statement: &Statement) -> Result<ResultSet> {
        self.run(statement).collect().await
    }

    /// The names and types of a query's result, without its rows.
    pub async fn describe(&self, statement: &Statement) -> Result<Vec<ResultColumn>> {
        let sql = format!("DESCRIBE {}", subquery(&statement.sql));
        let rows = self.lookup(Statement::new(sql).with_params(statement.params.clone())).await?;
        let column =
            |row: &Row| ResultColumn::new(cell(row, 0), DataType::from_server(cell(row, 1)));
        Ok(rows.iter().map(column).collect())
    }

    /// Runs one statement that has no result, such as `CREATE` or `INSERT`.
    pub async fn execute(&self, sql: &str) -> Result<()> {
        let executed = self.transport.client().await?.query_raw(sql).execute().await;
        executed.map_err(|error| self.transport.explain(error))
    }

    /// Streams data to a statement such as `INSERT INTO t FORMAT CSV`.
    pub async fn insert(&self, sql: &str, chunks: impl IntoIterator<Item = Vec<u8>>) -> Result<()> {
        let mut insert = self.transport.client().await?.insert_formatted_with(sql);
        for chunk in chunks {
            insert.send(chunk.into()).await.map_err(|error| self.transport.explain(error))?;
        }
        insert.end().await.map_err(|error| self.transport.explain(error))
    }

    /// Streams the result of `select` into `insert` on another connection. The rows travel in
    /// ClickHouse's own format, so every value arrives as it is stored. `insert` has no `FORMAT`.
    #[doc(hidden)]
    pub async fn copy_to(&self, select: &str, other: &Connection, insert: &str) -> Result<()> {
        let (from, to) = (&self.transport, &other.transport);
        let query = from.client().await?.query_raw(select);
        let mut rows = query.fetch_bytes("Native").map_err(|error| from.explain(error))?;
        let mut sink = to.client().await?.insert_formatted_with(format!("{insert} FORMAT Native"));
        while let Some(bytes) = rows.next().await.map_err(|error| from.explain(error))? {
            sink.send(bytes).await.map_err(|error| to.explain(error))?;
        }
        sink.end().await.map_err(|error| to.explain(error))
    }

    /// The rows of one of Tenon's own queries, which are short and hold no floats.
    pub(crate) async fn lookup(&self, statement: Statement) -> Result<Vec<Row>> {
        Ok(Run::lookup(self.clone(), statement).collect().await?.rows)
    }
}

/// A query in brackets, which a closing comment or semicolon cannot break.
pub(crate) fn subquery(sql: &str) -> String {
    format!("(\n{}\n)", sql.trim_end().trim_end_matches(';'))
}

fn explain_greeting(error: Error, transport: &Transport) -> Error {
    const UNKNOWN_DATABASE: u32 = 81;
    match &transport.database {
        Some(database) if error.code() == Some(UNKNOWN_DATABASE) => {
            let message = format!(
                "There is no database `{database}` on {}. Check its spelling and case, or leave it \
                 out to use the account's own.",
                transport.name
            );
            error.with_kind(ErrorKind::UnknownDatabase, message)
        }
        _ if error.kind() == ErrorKind::Interrupted => transport.unreachable("it hung up"),
        _ if error.kind() == ErrorKind::TimedOut => transport.unreachable("it does not answer"),
        _ if error.kind() == ErrorKind::Protocol => {
            Error::new(ErrorKind::Protocol, transport.redacted(&error.to_string()))
        }
        _ => error,
    }
}

fn explain_defaults(error: Error) -> Error {
    const READ_ONLY: u32 = 164;
    let report = error.to_string();
    let message = match (error.code(), report.split('\'').nth(1)) {
        (None, _) => return error,
        (Some(READ_ONLY), Some(name)) => format!(
            "The account is read-only, so it may not change `{name}`. Remove that from the \
             connection's default settings, or have it put in the account's profile."
        ),
        _ => format!("The server refuses the connection's default settings. {report}"),
    };
    error.with_kind(ErrorKind::InvalidOptions, message)
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Connection").field(&self.transport.name).field(self.info()).finish()
    }
}
