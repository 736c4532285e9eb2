//! Following a relationship, link by link.

use super::{KeyPair, Link, Relationship, Route};
use crate::definition::{Cardinality, JoinKind};
use crate::limits::{MAX_DEPTH, MAX_SOURCES};

/// One link of a relationship, and the way it is walked.
#[derive(Debug, Clone, Copy)]
#[doc(hidden)]
pub struct Hop<'a> {
    /// The relationship that is this link.
    pub name: &'a str,
    pub kind: JoinKind,
    pub link: &'a Link,
    is_backwards: bool,
    /// The aliases of the tables at the link's `from` and `to` ends.
    aliases: [Option<&'a str>; 2],
}

impl<'a> Hop<'a> {
    pub fn reversed(self) -> Self {
        Hop { is_backwards: !self.is_backwards, ..self }
    }

    /// The table that it starts from.
    pub fn start(&self) -> &'a str {
        self.reversed().end()
    }

    /// The table that it leads to.
    pub fn end(&self) -> &'a str {
        if self.is_backwards { &self.link.from } else { &self.link.to }
    }

    /// The alias of the table at its end.
    pub fn alias(&self) -> Option<&'a str> {
        self.aliases[usize::from(!self.is_backwards)]
    }

    /// Each key's column at the start and at the end.
    pub fn keys(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.link.on.iter().map(
            |KeyPair { from, to }| {
                if self.is_backwards { (&**to, &**from) } else { (&**from, &**to) }
            },
        )
    }

    pub fn cardinality(&self) -> Option<Cardinality> {
        self.link
            .cardinality
            .map(|cardinality| if self.is_backwards { cardinality.reversed() } else { cardinality })
    }
}

/// The links of a relationship in order, each starting where the last ended. Never empty.
#[doc(hidden)]
pub fn hops<'a>(
    relationship: &'a Relationship,
    library: &'a [Relationship],
) -> Result<Vec<Hop<'a>>, String> {
    hops_within(relationship, library, &mut Vec::new())
}

fn hops_within<'a>(
    relationship: &'a Relationship,
    library: &'a [Relationship],
    enclosing: &mut Vec<&'a str>,
) -> Result<Vec<Hop<'a>>, String> {
    let Relationship { name, route, kind, alias, .. } = relationship;
    let chain = match route {
        Route::Link(link) if link.on.is_empty() => {
            return Err(format!("Relationship `{name}` has no keys in `on`."));
        }
        Route::Link(link) => {
            let kind = kind.unwrap_or(JoinKind::Left);
            return Ok(vec![Hop {
                name,
                kind,
                link,
                is_backwards: false,
                aliases: [None, alias.as_deref()],
            }]);
        }
        Route::Chain(chain) => chain,
    };
    if enclosing.contains(&name.as_str()) {
        return Err(format!("The chain `{name}` contains itself. Remove it from its own steps."));
    } else if enclosing.len() >= MAX_DEPTH {
        return Err(format!(
            "Chains are nested deeper than {MAX_DEPTH} levels at `{name}`. List its steps in its place."
        ));
    }
    enclosing.push(name);
    let (mut steps, mut length) = (Vec::new(), 0);
    for step in chain {
        let found = library.iter().find(|relationship| relationship.name == *step);
        let found = found.ok_or_else(|| {
            format!("The chain `{name}` names `{step}`, which is not a relationship.")
        })?;
        length += steps.push_mut(hops_within(found, library, enclosing)?).len();
        if length > MAX_SOURCES {
            return Err(format!(
                "The chain `{name}` joins more than {MAX_SOURCES} tables. Shorten it."
            ));
        }
    }
    enclosing.pop();
    let mut route = connect(&steps, false).or_else(|| connect(&steps, true)).ok_or_else(|| {
        format!("The chain `{name}` is broken: each step must share a table with the next.")
    })?;
    route.iter_mut().for_each(|hop| hop.kind = kind.unwrap_or(hop.kind));
    if let (Some(last), Some(alias)) = (route.last_mut(), alias) {
        last.aliases[usize::from(!last.is_backwards)] = Some(alias);
    }
    Ok(route)
}

/// Turns each step so that it starts where the one before it ends.
fn connect<'a>(steps: &[Vec<Hop<'a>>], first_is_backwards: bool) -> Option<Vec<Hop<'a>>> {
    let mut route: Vec<Hop<'a>> = Vec::new();
    for step in steps {
        let is_backwards = match route.last() {
            None => first_is_backwards,
            Some(last) if last.end() == step.first()?.start() => false,
            Some(last) if last.end() == step.last()?.end() => true,
            Some(_) => return None,
        };
        if is_backwards {
            route.extend(step.iter().rev().map(|hop| hop.reversed()));
        } else {
            route.extend(step);
        }
    }
    Some(route).filter(|route| !route.is_empty())
}
