//! Proposing and verifying relationships.

mod large;
mod suggest;
mod verify;

use serde_json::json;
use tenon_core::relationship::{KeyPair, Link};
use tenon_project::discovery::{Suggestion, Suggestions, Survey, Verification};
use tenon_tests::{Account, Database};

async fn survey(db: &Database, account: Account) -> Survey {
    Survey::new(db.on(account), db.catalog().await)
}

/// Reads `orders.a,b > customers.c,d`. An empty cardinality is none.
fn link(text: &str, cardinality: &str) -> Link {
    let (from, to) = text.split_once(" > ").unwrap();
    let [(from, near), (to, far)] = [from, to].map(|end| end.rsplit_once('.').unwrap());
    let pairs = near.split(',').zip(far.split(','));
    let on = pairs.map(|(from, to)| KeyPair::new(from, to));
    let mut link = Link::new(from, to, on.collect());
    link.cardinality = serde_json::from_value(json!(cardinality)).ok();
    link
}

/// In the form that [`link`] reads, sorted.
fn links(suggestions: &Suggestions) -> Vec<String> {
    let text = |suggestion: &Suggestion| {
        let Link { from, to, on, .. } = suggestion.link();
        let (near, far): (Vec<_>, Vec<_>) = on.iter().map(|pair| (&*pair.from, &*pair.to)).unzip();
        format!("{from}.{} > {to}.{}", near.join(","), far.join(","))
    };
    let mut links: Vec<_> = suggestions.found.iter().map(text).collect();
    links.sort();
    links
}

async fn suggest(survey: &Survey) -> Suggestions {
    let suggestions = survey.suggest(&[], &[], |_| {}).await.unwrap();
    assert_eq!(suggestions.skipped, []);
    suggestions
}

/// A verification that every account agrees on.
async fn verify(db: &Database, link: &Link) -> Verification {
    let expected = survey(db, Account::Full).await.verify(link).await.unwrap();
    for account in Account::ALL {
        assert_eq!(survey(db, account).await.verify(link).await.unwrap(), expected, "{account:?}");
    }
    expected
}

/// The app runs them on a runtime with several threads.
#[allow(dead_code)]
fn surveys_can_be_sent(survey: &Survey, link: &Link) -> impl Send {
    (survey.suggest(&[], &[], |_| {}), survey.verify(link))
}
