//! One SQL text for all inputs, for code that runs without the compiler.

use super::Compiled;
use crate::diagnostic::{Code, Diagnostics};
use crate::passes::{compare_by_day, guard_optional};
use crate::syntax::{Expr, ExprKind, Place, Placeholder, print_select};
use crate::types::DataType;

/// SQL with a `Bool` placeholder for each choice that [`Compiled::bind`] makes from the inputs.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Template {
    pub sql: String,
    /// Each optional input's name, and its switch's. An unset input still needs some valid value,
    /// such as [`Value::stand_in`](crate::Value::stand_in).
    pub switches: Vec<(String, String)>,
    /// The same for inputs of moments whose switch says that they were given as dates alone, which
    /// stand for whole days.
    pub day_switches: Vec<(String, String)>,
}

impl Compiled {
    /// SQL that gives the rows of [`bind`](Self::bind) whichever optional inputs are set.
    #[doc(hidden)]
    pub fn template(&self) -> Result<Template, Diagnostics> {
        self.refuse_errors()?;
        for (_, slot) in self.params.iter().filter(|(_, slot)| slot.is_used) {
            if slot
                .value
                .as_ref()
                .is_some_and(|value| slot.encode(value).is_ok_and(|all| all.len() > 1))
            {
                let message = "Generated code sends a list as one parameter, and this one is too long for that. \
                               Put its values in a table and compare with that.";
                return Err(Diagnostics(vec![self.problem(Code::TooLarge, slot, message.into())]));
            }
        }
        let mut select = self.select.clone();
        let (mut switches, mut day_switches) = (Vec::new(), Vec::new());
        for (id, slot) in self.params.iter().filter(|(_, slot)| slot.is_input && slot.is_used) {
            let named = |suffix| {
                (slot.name.to_string(), self.params.unused_name(format!("{}_{suffix}", slot.name)))
            };
            let is_day = named("is_day");
            if slot.may_mean_days() && compare_by_day(&mut select, id, Some(&switch(&is_day.1))) {
                day_switches.push(is_day);
            }
            switches.extend(slot.optional.then(|| named("is_set")));
        }
        guard_optional(&mut select, &|id| {
            switches
                .iter()
                .find(|(input, _)| *input == self.params[id].name)
                .map(|(_, name)| switch(name))
        });
        Ok(Template { sql: print_select(&select).sql, switches, day_switches })
    }
}

fn switch(name: &str) -> Expr {
    let placeholder = Placeholder { name: name.into(), data_type: Some(DataType::Bool), id: None };
    ExprKind::Placeholder(Box::new(placeholder)).at(Place::default())
}
