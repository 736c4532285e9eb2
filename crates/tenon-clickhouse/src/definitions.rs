//! From a definition to its rows.

use tenon_core::limits::MAX_DEPTH;
use tenon_core::{Answers, Compiled, Context, Definition, ResultColumn, Statement, Value};

use crate::connection::Connection;
use crate::error::{ErrorKind, Result};
use crate::run::Run;

impl Connection {
    /// Compiles a definition for this server and starts it with some inputs.
    ///
    /// This reads the catalog each time. To run many queries, or to use relationships, saved
    /// queries or a time zone, call [`Connection::compile`] and [`Connection::run`].
    pub async fn query(&self, definition: &Definition, inputs: &[(&str, Value)]) -> Result<Run> {
        let catalog = self.introspect().await?.catalog;
        let mut context = Context::default();
        context.catalog = Some(&catalog);
        let compiled = self.compile(definition, context, &mut Answers::new()).await?;
        let inputs: Vec<_> =
            inputs.iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
        Ok(self.run(&compiled.bind(&inputs)?))
    }

    /// Compiles a definition, asking the server each of the compiler's questions.
    ///
    /// Keep `answers` for as long as the catalog, and no question is asked twice. What is wrong
    /// with the definition is in the result's diagnostics; an error means that asking failed.
    ///
    /// ```
    /// # use tenon_clickhouse::Connection;
    /// # use tenon_core::{Answers, Context, Definition};
    /// # #[tokio::main]
    /// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # tenon_clickhouse::embedded::host_if_asked();
    /// # tenon_clickhouse::embedded::install(|_| {})?;
    /// # let folder = tempfile::tempdir()?;
    /// # let connection = Connection::embedded(&folder).await?;
    /// # let definition = Definition::from_json(r#"{"version": 1, "query": {
    /// #     "from": {"function": "numbers(5)", "as": "n"}, "limit": {"param": "rows"}},
    /// #     "params": [{"name": "rows"}]}"#)?;
    /// let catalog = connection.introspect().await?.catalog;
    /// let mut context = Context::default();
    /// context.catalog = Some(&catalog);
    /// let compiled = connection.compile(&definition, context, &mut Answers::new()).await?;
    /// for rows in [1, 3] {
    ///     let statement = compiled.bind(&[("rows".to_owned(), rows.into())])?;
    ///     assert_eq!(connection.fetch(&statement).await?.rows.len(), rows);
    /// }
    /// # Ok(()) }
    /// ```
    pub async fn compile(
        &self,
        definition: &Definition,
        context: Context<'_>,
        answers: &mut Answers,
    ) -> Result<Compiled> {
        let compile = |context: &Context| tenon_core::compile(definition, context);
        self.settle_in(context, answers, compile, Compiled::questions).await
    }

    /// [`Connection::settle`], for a cache that is the caller's alone.
    pub(crate) async fn settle_in<T>(
        &self,
        mut context: Context<'_>,
        answers: &mut Answers,
        compile: impl Fn(&Context) -> T,
        questions: fn(&T) -> &[Statement],
    ) -> Result<T> {
        context.join_use_nulls = self.info().join_use_nulls;
        let attempt = |new: Answers| {
            answers.extend(new);
            let mut context = context;
            context.answers = Some(&*answers);
            compile(&context)
        };
        self.settle(attempt, questions).await
    }

    /// Repeats `attempt` until its result asks nothing. Each attempt is given the answers to the
    /// questions of the one before, to keep with those that it has.
    #[doc(hidden)]
    pub async fn settle<T>(
        &self,
        mut attempt: impl FnMut(Answers) -> T,
        questions: fn(&T) -> &[Statement],
    ) -> Result<T> {
        let mut result = attempt(Answers::new());
        // Each round settles at least one level of nesting.
        for _ in 0..=MAX_DEPTH {
            if questions(&result).is_empty() {
                break;
            }
            let mut answers = Answers::new();
            for question in questions(&result) {
                answers.insert(question.clone(), self.answer(question).await?);
            }
            result = attempt(answers);
        }
        Ok(result)
    }

    /// The entry of [`Answers`] for a question: its columns, or why the server refuses it.
    #[doc(hidden)]
    pub async fn answer(&self, question: &Statement) -> Result<Result<Vec<ResultColumn>, String>> {
        match self.describe(question).await {
            Err(error) if error.kind() == ErrorKind::Query => Ok(Err(error.to_string())),
            described => described.map(Ok),
        }
    }
}
