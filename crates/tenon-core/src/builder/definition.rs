//! Parameters, documentation, and the way to SQL.

use crate::compile::{Compiled, compile};
use crate::context::Context;
use crate::definition::{Argument, Count, Definition, Operand, Param, Position, Query};
use crate::diagnostic::Diagnostics;
use crate::value::Value;

/// A use of a parameter, made by [`param`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParamRef(String);

/// Stands for a value that the caller gives. Declare it with [`Query::param`].
#[doc = example!(
    Query::from("orders")
        .filter(expr("total").gt(param("least")))
        .param(Param::new("least").default_value(5)),
    json r#""op": "gt", "param": "least""#
)]
pub fn param(name: impl Into<String>) -> ParamRef {
    ParamRef(name.into())
}

impl Query {
    /// Declares a parameter, which makes this query a whole definition.
    #[doc = example!(
        Query::from("orders").filter(expr("total").gt(param("least"))).param(Param::new("least")),
        json r#""params": [{"name": "least"}]"#
    )]
    pub fn param(self, param: Param) -> Definition {
        Definition::new(self).param(param)
    }

    /// The SQL, with a `{name:Type}` placeholder for each value. See [`Definition::to_sql`].
    ///
    /// ```
    /// # use tenon_core::builder::*;
    /// let query = Query::from("orders").filter(expr("status").eq("paid"));
    /// assert!(query.to_sql()?.contains("status = {p0:String}"));
    /// # Ok::<(), tenon_core::Diagnostics>(())
    /// ```
    pub fn to_sql(&self) -> Result<String, Diagnostics> {
        Definition::new(self.clone()).to_sql()
    }

    /// The SQL, with the values written in it.
    ///
    /// ```
    /// # use tenon_core::builder::*;
    /// let query = Query::from("orders").filter(expr("status").eq("paid"));
    /// assert!(query.to_inline_sql()?.contains("status = 'paid'"));
    /// # Ok::<(), tenon_core::Diagnostics>(())
    /// ```
    pub fn to_inline_sql(&self) -> Result<String, Diagnostics> {
        Definition::new(self.clone()).to_inline_sql()
    }
}

impl Definition {
    /// Declares a parameter.
    #[doc = example!(
        Definition::new(Query::from("orders")).param(Param::new("since")),
        json r#"{"name": "since"}"#
    )]
    pub fn param(mut self, param: Param) -> Self {
        self.params.push(param);
        self
    }

    /// Sets the name to show.
    #[doc = example!(
        Definition::new(Query::from("orders")).title("Orders"),
        json r#""title": "Orders""#
    )]
    pub fn title(self, text: impl Into<String>) -> Self {
        Self { title: Some(text.into()), ..self }
    }

    /// Says in one line what the query answers.
    #[doc = example!(
        Definition::new(Query::from("orders")).summary("Every order"),
        json r#""summary": "Every order""#
    )]
    pub fn summary(self, text: impl Into<String>) -> Self {
        Self { summary: Some(text.into()), ..self }
    }

    /// Explains the query at length.
    #[doc = example!(
        Definition::new(Query::from("orders")).description("Refunds too."),
        json r#""description": "Refunds too.""#
    )]
    pub fn description(self, text: impl Into<String>) -> Self {
        Self { description: Some(text.into()), ..self }
    }

    /// Adds a tag.
    #[doc = example!(
        Definition::new(Query::from("orders")).tag("sales"),
        json r#""tags": ["sales"]"#
    )]
    pub fn tag(mut self, tag: impl Into<String>) -> Self {
        self.tags.push(tag.into());
        self
    }

    /// Puts a source's card at a point of the canvas.
    #[doc = example!(
        Definition::new(Query::from("orders")).place("orders", 20, 30),
        json r#"{"orders": [20, 30]}"#
    )]
    pub fn place(mut self, alias: impl Into<String>, x: i32, y: i32) -> Self {
        self.layout.insert(alias.into(), Position(x, y));
        self
    }

    /// Attaches data that Tenon keeps and does not read.
    #[doc = example!(
        Definition::new(Query::from("orders")).custom(["finance"]),
        json r#""custom": ["finance"]"#
    )]
    pub fn custom(self, data: impl Into<Value>) -> Self {
        Self { custom: Some(data.into()), ..self }
    }

    /// Checks the definition against a catalog and relationships, and prints it.
    ///
    /// ```
    /// # use tenon_core::builder::*;
    /// let definition = Query::from("orders").limit(param("top")).param(Param::new("top"));
    /// let compiled = definition.compile(&tenon_core::Context::default());
    /// let statement = compiled.bind(&[("top".into(), 3.into())])?;
    /// assert_eq!(statement.params, [("top".into(), "3".into())]);
    /// # Ok::<(), tenon_core::Diagnostics>(())
    /// ```
    pub fn compile(&self, context: &Context<'_>) -> Compiled {
        compile(self, context)
    }

    /// The SQL with its placeholders, compiled without a catalog: names are not checked, values are
    /// typed by how they look, and relationships are unknown. [`Definition::compile`] has all three.
    ///
    /// ```
    /// # use tenon_core::builder::*;
    /// let definition = Query::from("orders").limit(param("top")).param(Param::new("top"));
    /// assert!(definition.to_sql()?.contains("LIMIT {top:UInt64}"));
    /// # Ok::<(), tenon_core::Diagnostics>(())
    /// ```
    pub fn to_sql(&self) -> Result<String, Diagnostics> {
        let compiled = self.compile(&Context::default());
        Ok(compiled.describable()?.sql)
    }

    /// The SQL with values and defaults written in it, compiled without a catalog.
    ///
    /// ```
    /// # use tenon_core::builder::*;
    /// let query = Query::from("orders").filter(expr("status").eq(param("status")));
    /// let definition = query.param(Param::new("status").default_value("paid"));
    /// assert!(definition.to_inline_sql()?.contains("status = 'paid'"));
    /// # Ok::<(), tenon_core::Diagnostics>(())
    /// ```
    pub fn to_inline_sql(&self) -> Result<String, Diagnostics> {
        self.compile(&Context::default()).inline(&[])
    }
}

impl Param {
    /// Sets the ClickHouse type, which otherwise comes from the parameter's use.
    #[doc = example!(
        Query::from("orders").param(Param::new("n").of_type("UInt8")),
        json r#""type": "UInt8""#
    )]
    pub fn of_type(self, data_type: impl Into<String>) -> Self {
        Self { data_type: Some(data_type.into()), ..self }
    }

    /// Sets the value to use when none is given.
    #[doc = example!(
        Query::from("orders").param(Param::new("n").default_value(5)),
        json r#""default": 5"#
    )]
    pub fn default_value(self, value: impl Into<Value>) -> Self {
        Self { default: Some(value.into()), ..self }
    }

    /// Lets the parameter be unset, which drops the comparisons that use it.
    #[doc = example!(
        Query::from("orders").param(Param::new("n").optional()),
        json r#""optional": true"#
    )]
    pub fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    /// Refuses smaller values.
    #[doc = example!(Query::from("orders").param(Param::new("n").min(1)), json r#""min": 1"#)]
    pub fn min(self, value: impl Into<Value>) -> Self {
        Self { min: Some(value.into()), ..self }
    }

    /// Refuses greater values.
    #[doc = example!(Query::from("orders").param(Param::new("n").max(9)), json r#""max": 9"#)]
    pub fn max(self, value: impl Into<Value>) -> Self {
        Self { max: Some(value.into()), ..self }
    }

    /// Refuses all other values.
    #[doc = example!(
        Query::from("orders").param(Param::new("n").one_of([7, 30])),
        json r#""one_of": [7, 30]"#
    )]
    pub fn one_of(self, values: impl IntoIterator<Item: Into<Value>>) -> Self {
        Self { one_of: values.into_iter().map(Into::into).collect(), ..self }
    }

    /// Offers the values in the first column of a saved query.
    #[doc = example!(
        Query::from("orders").param(Param::new("n").options_from("sizes")),
        json r#""options_from": "sizes""#
    )]
    pub fn options_from(self, query: impl Into<String>) -> Self {
        Self { options_from: Some(query.into()), ..self }
    }

    /// Explains the parameter to whoever fills it in.
    #[doc = example!(
        Query::from("orders").param(Param::new("n").description("Days")),
        json r#""description": "Days""#
    )]
    pub fn description(self, text: impl Into<String>) -> Self {
        Self { description: Some(text.into()), ..self }
    }
}

impl From<Query> for Definition {
    fn from(query: Query) -> Self {
        Self::new(query)
    }
}

impl From<ParamRef> for Operand {
    fn from(ParamRef(name): ParamRef) -> Self {
        Self::Param(name)
    }
}

impl From<ParamRef> for Count {
    fn from(ParamRef(name): ParamRef) -> Self {
        Self::Param(name)
    }
}

impl From<ParamRef> for Argument {
    fn from(ParamRef(name): ParamRef) -> Self {
        Self::Param(name)
    }
}
