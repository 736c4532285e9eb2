//! Relationships as their editor holds them, and in words.

use tenon_core::relationship::{KeyPair, Link, Relationship, Route};

use crate::api::{
    ColumnPair, Failure, FailureCode, JoinKind, LinkSpec, RelationshipSpec, Result, RouteSpec,
};
use crate::words;

pub(crate) fn of(relationship: &Relationship) -> RelationshipSpec {
    RelationshipSpec {
        name: relationship.name.clone(),
        description: relationship.description.clone().unwrap_or_default(),
        kind: relationship.kind.map(Into::into),
        alias: relationship.alias.clone().unwrap_or_default(),
        route: match &relationship.route {
            Route::Link(link) => RouteSpec::Link { link: of_link(link) },
            Route::Chain(steps) => RouteSpec::Chain { steps: steps.clone() },
            // `read` refuses an empty chain, so the editor cannot overwrite what it cannot show.
            _ => RouteSpec::Chain { steps: Vec::new() },
        },
    }
}

pub(crate) fn of_link(link: &Link) -> LinkSpec {
    let keys =
        link.on.iter().map(|pair| ColumnPair { from: pair.from.clone(), to: pair.to.clone() });
    LinkSpec {
        from: link.from.clone(),
        to: link.to.clone(),
        keys: keys.collect(),
        cardinality: link.cardinality.map(Into::into),
    }
}

pub(crate) fn read(spec: RelationshipSpec) -> Result<Relationship> {
    let route = match spec.route {
        RouteSpec::Link { link } => Route::Link(read_link(link)?),
        RouteSpec::Chain { steps } if steps.len() < 2 || steps.iter().any(String::is_empty) => {
            return Err(invalid("Choose a relationship for each step. A chain has at least two."));
        }
        RouteSpec::Chain { steps } => Route::Chain(steps),
    };
    if spec.kind == Some(JoinKind::Cross) {
        return Err(invalid("A relationship has keys, so it cannot be a cross join."));
    }
    let mut relationship = Relationship::new(spec.name.trim(), route);
    (relationship.description, relationship.alias) =
        (words::filled(&spec.description), words::filled(&spec.alias));
    relationship.kind = spec.kind.map(Into::into);
    Ok(relationship)
}

pub(crate) fn read_link(spec: LinkSpec) -> Result<Link> {
    if spec.keys.is_empty()
        || spec.keys.iter().any(|pair| pair.from.is_empty() || pair.to.is_empty())
    {
        return Err(invalid("Choose both columns of each key pair."));
    }
    let on = spec.keys.into_iter().map(|ColumnPair { from, to }| KeyPair::new(from, to));
    let mut link = Link::new(spec.from, spec.to, on.collect());
    link.cardinality = spec.cardinality.map(Into::into);
    Ok(link)
}

pub(crate) fn badge(relationship: &Relationship) -> String {
    match &relationship.route {
        Route::Chain(_) => "chain",
        Route::Link(link) => link.cardinality.map_or("", words::ratio),
        _ => "",
    }
    .to_owned()
}

pub(crate) fn route(relationship: &Relationship) -> String {
    match &relationship.route {
        Route::Chain(steps) => steps.join(" → "),
        Route::Link(Link { from, to, on, .. }) => {
            let pairs = on.iter().map(|pair| format!("{from}.{} → {to}.{}", pair.from, pair.to));
            pairs.collect::<Vec<_>>().join(", ")
        }
        _ => words::as_written(relationship),
    }
}

fn invalid(message: &str) -> Failure {
    Failure::new(FailureCode::InvalidEdit, message)
}
